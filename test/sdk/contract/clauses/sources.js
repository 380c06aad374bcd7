import { expect, test } from 'vitest';
import { NO_SUCH_INSTANCE, NO_SUCH_OBJECT } from '../../../peers/manager.js';
import { PATIENTLY } from '../../../peers/patience.js';

export function sourceClauses(host) {
  test('a missing field is a missing cell, and hides no other', async () => {
    const cells = ['3.1.1.2.3 = INTEGER: 31', '3.1.1.5.1 = INTEGER: 12'];
    expect(await host.snmp.walk('3.1')).toEqual(cells);
    expect(await host.snmp.bulkWalk('3.1')).toEqual(cells);
    expect(await host.snmp.get('3.1.1.2.2', '3.1.1.4.1')).toEqual([NO_SUCH_INSTANCE, NO_SUCH_OBJECT]);
  });

  test('an augmenting table reads and writes the rows of its base', async () => {
    expect(await host.snmp.set(['3.2.1.1.2', 's', 'two'])).toBe('noError');
    expect(await host.snmp.set(['3.2.1.1.4', 's', 'four'])).toBe('noCreation at 3.2.1.1.4');
    expect(await host.snmp.bulkWalk('3.2')).toEqual([
      '3.2.1.1.1 = STRING: "one"',
      '3.2.1.1.2 = STRING: "two"',
      '3.2.1.1.3 = STRING: "three"',
    ]);
  });

  test('a cursor serves any part of a billion rows', async () => {
    expect(await host.snmp.get('3.3.1.3.1000000000', '3.3.1.3.7')).toEqual(['INTEGER: 500000000', NO_SUCH_INSTANCE]);
    expect(await host.snmp.bulkGet({ repetitions: 3 }, '3.3.1.2.1999999997', '3.3.1.3.501')).toEqual([
      '3.3.1.2.1999999998 = INTEGER: -1999999998',
      '3.3.1.3.502 = INTEGER: 251',
      '3.3.1.2.2000000000 = INTEGER: -2000000000',
      '3.3.1.3.504 = INTEGER: 252',
      '3.3.1.3.2 = INTEGER: 1',
      '3.3.1.3.506 = INTEGER: 253',
    ]);
  });

  test('the previous rows are served during a refresh, and no second one starts', async () => {
    const rowAndLoads = () => host.peek('3.4.1.2.1', '3.5.0');
    await expect.poll(rowAndLoads, PATIENTLY).toEqual([0, 2]);
    expect(await host.snmp.set(['3.5.0', 'i', 77])).toBe('noError');
    await expect.poll(rowAndLoads, PATIENTLY).toEqual([77, 3]);
  });

  test('a subtree is read and written through its own callbacks', async () => {
    const journal = await host.openJournal();
    const instances = ['3.6.1 = Gauge32: 1', '3.6.2.7.7 = STRING: "deep"', '3.6.3 = Counter64: 3'];
    expect(await host.snmp.walk('3.6')).toEqual(instances);
    expect(await host.snmp.bulkWalk('3.6', 2)).toEqual(instances);
    expect(await host.snmp.get('3.6.1', '3.6.2')).toEqual(['Gauge32: 1', NO_SUCH_INSTANCE]);
    expect(await host.snmp.set(['3.6.1', 'u', 9])).toBe('noError');
    expect(await journal()).toEqual(["set '3.6.1' 'Gauge32' 9"]);
  });

  test('asynchronous answers keep their places, and empty ones are passed over', async () => {
    expect(await host.snmp.get('3.7.0', '1.1.0', '3.8.0', '3.10.1.2.1')).toEqual([
      'INTEGER: 70',
      'INTEGER: -5',
      NO_SUCH_INSTANCE,
      'INTEGER: 100',
    ]);
    expect(await host.snmp.bulkGet({ repetitions: 2 }, '3.6.3')).toEqual([
      '3.7.0 = INTEGER: 70',
      '3.10.1.2.1 = INTEGER: 100',
    ]);
  });
}
