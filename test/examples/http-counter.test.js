import { expect, test } from 'vitest';
import { NO_SUCH_OBJECT } from '../peers/manager.js';
import { PATIENTLY } from '../peers/patience.js';
import { startExample, startProgram } from './example.js';

async function startServer(master) {
  const server = await startProgram('http-counter/server.mjs', { PORT: '0', AGENTX_MASTER: master });
  const url = (await server.waitFor('Listening on ')).split(' ').at(-1);
  return { ...server, request: async () => (await fetch(url)).text() };
}

test('the counter follows the HTTP requests, and goes with the server', async () => {
  const { address, snmp } = await startExample('http-counter');
  const server = await startServer(address);
  await expect.poll(() => snmp.walk('3'), PATIENTLY).toEqual(['3.1.0 = Counter64: 0']);

  for (let count = 0; count < 3; count++) await server.request();
  expect(await snmp.get('3.1.0')).toEqual(['Counter64: 3']);

  expect(await server.stop()).toEqual({ status: 0, signal: null });
  expect(await snmp.get('3.1.0')).toEqual([NO_SUCH_OBJECT]);
});

test('the server answers HTTP while there is no master', async () => {
  const server = await startServer('unix:no-master-here');
  expect(await server.request()).toBe('Hello\n');
  expect(await server.stop()).toEqual({ status: 0, signal: null });
});
