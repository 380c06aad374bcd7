import { openSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { hostWith, IF } from './fixture.js';

vi.mock('node:fs', async (original) => {
  const fs = await original();
  return { ...fs, openSync: vi.fn(fs.openSync) };
});

test('a request for one of many interfaces opens the files of no other', async () => {
  const links = Array.from({ length: 50 }, (_, at) => [`veth${at + 1}`, { ifindex: at + 1 }]);
  const { agent, write } = await hostWith(Object.fromEntries(links));
  write('veth7', { mtu: 9000 });
  // Long enough for the readings to be stale, and too short for a sweep.
  await vi.advanceTimersByTimeAsync(1500);
  openSync.mockClear();
  expect(await agent.get(`${IF}.4.7`)).toBe(9000);
  const touched = openSync.mock.calls.map(([path]) => /veth\d+/.exec(path)?.[0]);
  expect(new Set(touched)).toEqual(new Set(['veth7']));
});
