import { expect, test } from 'vitest';
import { startExample } from './example.js';

test('the listener and the firewall move together or not at all', async () => {
  const { master, snmp } = await startExample('atomic-set');
  const moveTo = (port) => snmp.set(['6.1.0', 'i', port], ['7.1.0', 'i', port]);

  expect(await moveTo(8443)).toBe('noError');
  expect(await moveTo(23)).toBe('wrongValue at 7.1.0');
  expect(await moveTo(5432)).toBe('commitFailed at 6.1.0');

  expect(await snmp.get('6.1.0', '7.1.0')).toEqual(['INTEGER: 8443', 'INTEGER: 8443']);
  await master.waitFor('port 5432 is in use');
});
