import { expect, test } from 'vitest';
import { NO_SUCH_INSTANCE, NO_SUCH_OBJECT } from '../../../peers/manager.js';

export function typeClauses(host) {
  test('JavaScript values reach the manager as their SNMP types', async () => {
    const expected = [
      'INTEGER: -5',
      'Gauge32: 4294967295',
      'Gauge32: 4294967295',
      'Counter32: 7',
      'Counter64: 18446744073709551615',
      '360000',
      'Hex-STRING: 00 FF',
      'OID: .1.3.6.1.4.1.32473',
      'IpAddress: 192.0.2.1',
      'INTEGER: 2',
      'Hex-STRING: 80 40',
      'STRING: "text"',
      'Hex-STRING: C3 A9',
      'INTEGER: 2',
      'Hex-STRING: 00 00 5E 00 53 01',
      'Hex-STRING: 07 E8 02 1D 0D 0E 0F 06 2B 00 00',
      '0',
      'INTEGER: 3',
      'Hex-STRING: 20 01 0D B8 00 00 00 00 00 00 00 00 00 00 00 01',
      'INTEGER: 41',
    ];
    const names = expected.map((_, position) => `1.${position + 1}.0`);
    expect(await host.snmp.get(...names)).toEqual(expected);
    expect(await host.snmp.bulkWalk('1', 7)).toEqual(names.map((name, at) => `${name} = ${expected[at]}`));
  });

  test("a manager's values reach `set` as JavaScript values", async () => {
    const journal = await host.openJournal();
    const cases = [
      [['1.1.0', 'i', -2147483648], '-2147483648'],
      [['1.2.0', 'u', 4294967295], '4294967295'],
      [['1.6.0', 't', 100], '100'],
      [['1.7.0', 'x', '00FE'], '<Buffer 00 fe>'],
      [['1.8.0', 'o', '.1.3.6.1.2.1'], "'1.3.6.1.2.1'"],
      [['1.9.0', 'a', '192.0.2.255'], "'192.0.2.255'"],
      [['1.10.0', 'i', 1], "'up'"],
      [['1.11.0', 'x', '4040'], "[ 'pump', 'horn' ]"],
      [['1.12.0', 's', 'new'], "'new'"],
      [['1.14.0', 'i', 1], 'true'],
      [['1.15.0', 'x', '00005E0053AA'], "'00:00:5e:00:53:aa'"],
      [['1.16.0', 'x', '07E80101020000002B0200'], '2024-01-01T00:00:00.000Z'],
      [['1.18.0', 'i', 2], "'volatile'"],
      [['1.19.0', 'x', 'C0000201'], "'192.0.2.1'"],
      [['1.20.0', 'i', 41], '42'],
    ];
    expect(await host.snmp.set(...cases.map(([assignment]) => assignment))).toBe('noError');
    expect(await journal()).toEqual(cases.map(([, seen]) => `set ${seen}`));
  });

  test.each([
    ['an unknown label', ['1.10.0', 'i', 3], 'wrongValue'],
    ['a short MacAddress', ['1.15.0', 'x', '0000'], 'wrongLength'],
    ['the 30th of February', ['1.16.0', 'x', '07E8021E00000000'], 'wrongValue'],
    ['a stale TestAndIncr', ['1.20.0', 'i', 40], 'inconsistentValue'],
  ])('%s is refused', async (_, assignment, status) => {
    expect(await host.snmp.set(assignment)).toBe(`${status} at ${assignment[0]}`);
  });

  test('a missing instance is told from a missing object', async () => {
    expect(await host.snmp.get('1.1.1', '1.1', '1.98.0')).toEqual([NO_SUCH_INSTANCE, NO_SUCH_INSTANCE, NO_SUCH_OBJECT]);
  });
}
