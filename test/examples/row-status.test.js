import { expect, test } from 'vitest';
import { startExample } from './example.js';

test('a manager creates probes in both ways, changes one and destroys the other', async () => {
  const { snmp } = await startExample('row-status');

  expect(await snmp.set(['4.1.1.2.1', 'a', '192.0.2.1'], ['4.1.1.4.1', 'i', 4])).toBe('noError');
  expect(await snmp.set(['4.1.1.4.2', 'i', 5])).toBe('noError');
  expect(await snmp.walk('4.1.1.4')).toEqual(['4.1.1.4.1 = INTEGER: 1', '4.1.1.4.2 = INTEGER: 3']);
  expect(await snmp.set(['4.1.1.2.2', 'a', '192.0.2.2'], ['4.1.1.4.2', 'i', 1])).toBe('noError');

  expect(await snmp.set(['4.1.1.2.2', 'a', '192.0.2.3'])).toBe('inconsistentValue at 4.1.1.2.2');
  expect(await snmp.set(['4.1.1.3.2', 'u', 10])).toBe('noError');
  expect(await snmp.get('4.1.1.3.1')).toEqual(['Gauge32: 60']);
  expect(await snmp.set(['4.1.1.4.1', 'i', 6])).toBe('noError');

  expect(await snmp.walk('4')).toEqual([
    '4.1.1.2.2 = IpAddress: 192.0.2.2',
    '4.1.1.3.2 = Gauge32: 10',
    '4.1.1.4.2 = INTEGER: 1',
  ]);
});
