import { expect, test, vi } from 'vitest';
import { ROOT, readPdu, show, useFakeClock } from '../support/objects.js';
import { startSession } from '../support/scripted-master.js';

const GET = readPdu('Get', [`${ROOT}.1.0`]);
const start = () => startSession((agent) => void agent.scalar(`${ROOT}.1`, { type: 'Integer32', get: () => 1 }));

test('requests are answered while a Ping is not', async () => {
  useFakeClock();
  const { master } = await start();
  master.script = () => 'silence';
  await vi.advanceTimersByTimeAsync(5000);
  await master.send(GET);
  expect([master.heard.at(-1), master.responses.map(show)]).toEqual(['Ping', [['.1.0 = 1']]]);
});

test('while 16 MiB wait for the master, notifications are dropped and requests are answered', async () => {
  const { master, agent } = await start();
  master.channel.peer.backlog = 16 * 2 ** 20 + 1;
  expect([await agent.notify(ROOT), master.heard]).toEqual([false, ['Open', 'Register .1']]);
  await master.send(GET);
  master.channel.peer.backlog = 0;
  expect([await agent.notify(ROOT), master.responses.map(show)]).toEqual([true, [['.1.0 = 1']]]);
});
