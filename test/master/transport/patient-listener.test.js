import { beforeEach, expect, test, vi } from 'vitest';
import { listenError } from '../../../master/listen-error.js';
import { listenPatiently } from '../../../master/transport/patient-listener.js';
import { elapse, settle, useFakeClock } from '../../support/fake-clock.js';

const ADDRESS = 'udp:agent.example.org:161';
const failure = (code) => listenError('a.yaml:1', ADDRESS, Object.assign(new Error(code), { code }));

beforeEach(() => useFakeClock());

function attempt(code) {
  const lines = [];
  const log = { warn: (_, line) => lines.push(`warn ${line}`), info: (_, line) => lines.push(`info ${line}`) };
  const open = vi.fn().mockRejectedValue(failure(code));
  return { lines, open, socket: { close: vi.fn() }, listening: listenPatiently(ADDRESS, open, log) };
}

test.each(['EADDRNOTAVAIL', 'ENODEV', 'ENOTFOUND', 'EAI_AGAIN'])('%s is one warning, and is retried', async (code) => {
  const { lines, open, socket, listening } = attempt(code);
  const listener = await listening;
  open.mockRejectedValueOnce(failure('EADDRNOTAVAIL'));
  await elapse(600_000);
  open.mockResolvedValue(socket);
  await elapse(5000);
  await listener.cameUp;
  expect(lines).toEqual([`warn ${failure(code).message} (agentxd keeps trying)`, `info now listening on ${ADDRESS}`]);
  await listener.close();
  expect([socket.close.mock.calls.length, vi.getTimerCount()]).toEqual([1, 0]);
});

test.each(['EADDRINUSE', 'EACCES', 'EAFNOSUPPORT'])('%s is fatal at start, and later only a warning', async (code) => {
  await expect(attempt(code).listening).rejects.toThrow(failure(code).message);
  const { lines, open, listening } = attempt('EADDRNOTAVAIL');
  await listening;
  open.mockRejectedValue(failure(code));
  await elapse(60_000);
  expect(lines.slice(1)).toEqual([`warn ${failure(code).message} (agentxd keeps trying)`]);
});

test('closing ends the retries', async () => {
  await (await attempt('ENODEV').listening).close();
  expect(vi.getTimerCount()).toBe(0);
});

test('a socket that comes after closing is closed', async () => {
  const { open, socket, listening } = attempt('ENOTFOUND');
  const listener = await listening;
  let finish;
  open.mockReturnValue(new Promise((resolve) => (finish = resolve)));
  await elapse(250);
  await listener.close();
  finish(socket);
  await settle();
  expect(socket.close).toHaveBeenCalledOnce();
});
