import { setImmediate as turn } from 'node:timers/promises';
import { onTestFinished, vi } from 'vitest';

let traffic = 0;

/** For the rest of the test, time stands still except in `elapse` and `until`. */
export function useFakeClock() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance', 'Date'] });
  onTestFinished(() => vi.useRealTimers());
}

/** An in-memory peer calls this for all that it receives, so that `settle` knows when to stop. */
export function noteTraffic() {
  traffic++;
}

/** Lets everything happen that takes no time. */
export async function settle() {
  let seen;
  while (seen !== traffic) {
    seen = traffic;
    await turn();
    await turn();
  }
}

export async function elapse(milliseconds) {
  let over = false;
  setTimeout(() => {
    over = true;
  }, milliseconds);
  await until(() => over);
}

/** Moves the clock from timer to timer until `result` gives something, and returns that. */
export async function until(result) {
  for (;;) {
    await settle();
    if (result()) return result();
    if (vi.getTimerCount() === 0) throw new Error('nothing more can happen, and the result has not come');
    vi.advanceTimersToNextTimer();
  }
}

/** Resolves to the result of `action` and the milliseconds that it took on the fake clock. */
export async function timed(action) {
  const start = performance.now();
  const result = await action();
  return { ...result, took: performance.now() - start };
}
