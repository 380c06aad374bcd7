import { expect, test } from 'vitest';
import { PATIENTLY } from '../../../peers/patience.js';

export function failureClauses(host) {
  test.each([
    ['`get` that throws', '4.1.0', 'cannot read 4.1 (thrower): out of order'],
    ['`get` that rejects', '4.2.0', 'cannot read 4.2: out of order'],
    ['value of the wrong type', '4.3.0', 'cannot read 4.3: expected an integer, got a value of type string'],
    ['value out of range', '4.4.0', 'cannot read 4.4: expected 1 to 5, got 6'],
    ['`rows` that throws', '4.5.1.2.1', 'cannot read 4.5: out of order'],
    ['cell of the wrong type', '4.6.1.2.1', expect.stringMatching(/^cannot read 4\.6: .*"value".*expected an integer/)],
    ['subtree that throws', '4.7.1', 'cannot read 4.7: out of order'],
  ])('a %s costs one genErr and one line', async (_, name, message) => {
    const log = await host.logOf(async () => {
      expect(await host.snmp.get('1.1.0', name)).toEqual([`genErr at ${name}`]);
    });
    expect(log).toEqual([message]);
  });

  test('a `test` that throws costs one genErr and one line, and nothing is set', async () => {
    const journal = await host.openJournal();
    const log = await host.logOf(async () => {
      expect(await host.snmp.set(['1.1.0', 'i', 1], ['4.9.0', 'i', 1])).toBe('genErr at 4.9.0');
    });
    expect(log).toEqual(['"test" of 4.9 failed: out of order']);
    expect(await journal()).toEqual([]);
  });

  test('a `get` that never answers is aborted, and the session goes on', async () => {
    expect(await host.snmp.get('4.8.0')).toEqual(['genErr at 4.8.0']);
    await host.logger.waitFor('.4.8: no answer within 1 s');
    await expect.poll(() => host.snmp.get('4.10.0'), PATIENTLY).toEqual(['INTEGER: 1']);
  });
}
