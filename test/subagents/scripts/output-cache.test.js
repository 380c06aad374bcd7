import { beforeEach, expect, test, vi } from 'vitest';
import { OutputCache } from '../../../subagents/scripts/output-cache.js';
import { useFakeClock } from '../../support/fake-clock.js';

beforeEach(useFakeClock);

const call = () => ({ signal: new AbortController().signal });
const pass = (seconds) => vi.advanceTimersByTimeAsync(1000 * seconds);

/** Its runs give 1, 2, … and take the given milliseconds, the last of them over and over. */
function cacheOf(durations, timing = {}) {
  let runs = 0;
  const load = () => new Promise((resolve) => setTimeout(resolve, durations[runs] ?? durations.at(-1), ++runs));
  const cache = new OutputCache(load, timing);
  /** Resolves to the number of the run that answered, and the milliseconds that it took. */
  async function read() {
    const start = performance.now();
    let answer;
    cache.read(call()).then((run) => {
      answer = [run, performance.now() - start];
    });
    for (await pass(0); !answer; ) await vi.advanceTimersToNextTimerAsync();
    return answer;
  }
  return { cache, read, runs: () => runs };
}

test('a fast script is always waited for once its output is 5 s old', async () => {
  const { read } = cacheOf([600]);
  expect(await read()).toEqual([1, 600]);
  await pass(4.9);
  expect(await read()).toEqual([1, 0]);
  await pass(0.1);
  expect(await read()).toEqual([2, 600]);
});

test('a slow script is waited for once, and each later poll gets the run of the poll before', async () => {
  const { read } = cacheOf([10_000]);
  expect(await read()).toEqual([1, 10_000]);
  for (const run of [1, 2, 3]) {
    await pass(300);
    expect(await read()).toEqual([run, 0]);
  }
  await pass(1000);
  expect(await read()).toEqual([5, 10_000]);
});

test('a script that turns slow is waited for 700 ms, and is fresh again when it has been fast', async () => {
  const { read } = cacheOf([10, 3000, 10]);
  await read();
  for (const expected of [
    [1, 700],
    [2, 0],
    [4, 10],
  ]) {
    await pass(60);
    expect(await read()).toEqual(expected);
  }
});

test.each([{ maxStale: 0 }, { cacheTime: -1 }])('with %o old output never stands in', async (timing) => {
  const { read } = cacheOf([2000], timing);
  await read();
  await pass(6);
  expect(await read()).toEqual([2, 2000]);
});

test('with refresh a 10 s script is answered at once, and its runs do not overlap', async () => {
  const { cache, read, runs } = cacheOf([10_000], { refresh: 2 });
  await pass(10);
  expect(await read()).toEqual([1, 0]);
  await pass(11);
  expect([await read(), runs()]).toEqual([[1, 0], 2]);
  await pass(1);
  expect(await read()).toEqual([2, 0]);
  cache.stop();
  await pass(60);
  expect(runs()).toBe(2);
});

test('128 requests may wait, each with any number of varbinds', async () => {
  const { cache } = cacheOf([1000]);
  const waiting = Array.from({ length: 128 }, call).flatMap((each) => [cache.read(each), cache.read(each)]);
  await expect(cache.read(call())).rejects.toThrow('128 requests are waiting');
  await pass(1);
  expect(new Set(await Promise.all(waiting))).toEqual(new Set([1]));
});
