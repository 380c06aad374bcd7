import { afterEach, expect, test, vi } from 'vitest';
import { PluginVersion } from '../../../master/plugins/plugin-version.js';

const runs = vi.hoisted(() => []);
vi.mock('../../../master/plugins/plugin-run.js', () => ({
  PluginRun: class {
    constructor(_build, _host, output, serve) {
      this.ended = new Promise((fail) => runs.push({ at: Date.now(), output, serve, fail }));
    }
  },
}));
afterEach(() => {
  vi.useRealTimers();
  runs.length = 0;
});

/** A version whose runs serve and fail `count` times in a row. Returns its log, without the debug lines. */
async function crashLoop(count) {
  vi.useFakeTimers();
  const lines = [];
  const write = (...words) => lines.push(words.at(-1));
  const log = { debug() {}, info: write, warn: write, error: write, isLevelEnabled: () => true };
  new PluginVersion({ source: { path: 'p.js' } }, { lineage: {}, history: { restarts: 0 } }, log, () => {});
  while (runs.length <= count) await crash();
  return lines;
}

async function crash() {
  runs.at(-1).serve();
  runs.at(-1).fail('boom');
  await vi.advanceTimersByTimeAsync(0);
  await vi.advanceTimersToNextTimerAsync();
}

test('the wait doubles from 0.1 s up to 30 s', async () => {
  await crashLoop(11);
  const waits = runs.slice(1).map(({ at }, i) => at - runs[i].at);
  expect(waits).toEqual([100, 200, 400, 800, 1600, 3200, 6400, 12_800, 25_600, 30_000, 30_000]);
});

test('30 s of service end a crash loop, and the next failure is news again', async () => {
  const lines = await crashLoop(8);
  lines.length = 0;
  runs.at(-1).serve();
  await vi.advanceTimersByTimeAsync(29_999);
  runs.at(-1).output.warn('unheard');
  await vi.advanceTimersByTimeAsync(1);
  runs.at(-1).output.warn('heard');
  runs.at(-1).fail('boom');
  await vi.advanceTimersByTimeAsync(100);
  expect(lines).toEqual(['p.js has recovered, and is serving', 'heard', 'boom']);
  expect(runs).toHaveLength(10);
});
