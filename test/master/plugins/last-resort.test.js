import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { LastResort } from '../../../master/plugins/isolates/last-resort.js';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

// A number is a wait, in milliseconds.
test.for([
  ['is never terminated unless it is killed', ['heartbeat', 'fixDeadline', 9000], []],
  ['is terminated 3 s after its last heartbeat', ['heartbeat', 500, 'heartbeat', 1000, 'arm'], [3500]],
  ['that has long been blocked is terminated at once', ['heartbeat', 7000, 'arm'], [7000]],
  ['that is still starting has 3 s from its first heartbeat', ['arm', 5000, 'heartbeat'], [8000]],
  ['gains nothing by heartbeats or a second kill', ['heartbeat', 'arm', 2000, 'heartbeat', 'arm'], [3000]],
  ['gains nothing by heartbeats in its clean-up', ['heartbeat', 'fixDeadline', 2500, 'heartbeat', 500, 'arm'], [3000]],
  ['that has ended is left alone', ['heartbeat', 'arm', 100, 'cancel'], []],
  ['that is killed after its end is left alone', ['heartbeat', 'cancel', 'arm'], []],
])('a thread %s', ([, events, expected]) => {
  const [start, times] = [performance.now(), []];
  const lastResort = new LastResort(() => times.push(performance.now() - start));
  for (const event of events) {
    if (typeof event === 'number') vi.advanceTimersByTime(event);
    else lastResort[event]();
  }
  vi.runAllTimers();
  expect(times).toEqual(expected);
});
