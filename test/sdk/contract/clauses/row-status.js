import { expect, test } from 'vitest';
import { NO_SUCH_INSTANCE } from '../../../peers/manager.js';
import { FAILS } from '../subagent/sets.js';

const STATUS = { active: 1, notInService: 2, notReady: 3, createAndGo: 4, createAndWait: 5, destroy: 6 };

const owner = (row, name) => [`6.1.2.${row}`, 's', name];
const limit = (row, value) => [`6.1.3.${row}`, 'i', value];
const status = (row, label) => [`6.1.4.${row}`, 'i', STATUS[label]];
const ABSENT = [NO_SUCH_INSTANCE, NO_SUCH_INSTANCE, NO_SUCH_INSTANCE];

export function rowStatusClauses(host) {
  const read = (row) => host.snmp.get(`6.1.2.${row}`, `6.1.3.${row}`, `6.1.4.${row}`);
  const apply = async (...assignments) => expect(await host.snmp.set(...assignments)).toBe('noError');

  test('createAndGo makes an active row with its defaults, and destroy removes it', async () => {
    const journal = await host.openJournal();
    await apply(status(1, 'createAndGo'), owner(1, 'ops'));
    expect(await read(1)).toEqual(['STRING: "ops"', 'INTEGER: 5', 'INTEGER: 1']);
    await apply(status(1, 'destroy'));
    expect(await read(1)).toEqual(ABSENT);
    expect(await journal()).toEqual(["create { id: 1, limit: 5, owner: 'ops', status: 'active' }", 'destroy 1']);
  });

  test('createAndWait goes through notReady and notInService, and `create` sees only the finished row', async () => {
    const journal = await host.openJournal();
    await apply(status(2, 'createAndWait'));
    expect(await read(2)).toEqual([NO_SUCH_INSTANCE, 'INTEGER: 5', 'INTEGER: 3']);
    expect(await host.snmp.set(status(2, 'active'))).toBe('inconsistentValue at 6.1.4.2');
    await apply(owner(2, 'ops'), limit(2, 9));
    expect(await read(2)).toEqual(['STRING: "ops"', 'INTEGER: 9', 'INTEGER: 2']);
    await apply(status(2, 'active'));
    expect(await journal()).toEqual(["create { id: 2, limit: 9, owner: 'ops', status: 'active' }"]);
  });

  test('a column that is locked while active changes once the row is out of service', async () => {
    await apply(status(3, 'createAndGo'), owner(3, 'ops'));
    expect(await host.snmp.set(limit(3, 1), owner(3, 'dev'))).toBe('inconsistentValue at 6.1.2.3');
    await apply(status(3, 'notInService'));
    await apply(owner(3, 'dev'));
    expect(await read(3)).toEqual(['STRING: "dev"', 'INTEGER: 5', 'INTEGER: 2']);
  });

  test.each([
    ['createAndGo without a required column', status(4, 'createAndGo'), 'inconsistentValue'],
    ['activating a row that is not there', status(4, 'active'), 'inconsistentValue'],
    ['notReady', status(4, 'notReady'), 'wrongValue'],
    ['an index out of range', status(100, 'createAndWait'), 'noCreation'],
  ])('%s is refused', async (_, assignment, error) => {
    expect(await host.snmp.set(assignment)).toBe(`${error} at ${assignment[0]}`);
  });

  test('a failed commit takes back a create, a draft, a change and a destroy', async () => {
    const journal = await host.openJournal();
    await apply(status(5, 'createAndGo'), owner(5, 'five'), status(6, 'createAndGo'), owner(6, 'six'), limit(6, 66));
    const before = await host.snmp.bulkWalk('6');
    const changes = [
      limit(5, 1),
      status(6, 'destroy'),
      status(7, 'createAndGo'),
      owner(7, 'x'),
      status(8, 'createAndWait'),
    ];
    expect(await host.snmp.set(...changes, ['5.1.0', 'i', FAILS.set])).toBe('commitFailed at 5.1.0');
    expect(await journal()).toEqual(expect.arrayContaining(['destroy 6', 'destroy 7']));
    expect(await host.snmp.bulkWalk('6')).toEqual(before);
  });
}
