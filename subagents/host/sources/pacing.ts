import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Log } from '../../../sdk/index.js';

const COST_FACTOR = 20;
const LONGEST_KEEP_MS = 5000;
const ITEMS_PER_TURN = 200;
const SAMPLE_INTERVAL_MS = 5000;

/**
 * Keeps a reading for `leastMs`, or for 20 times as long as it took. With a fixed age, a walk of a table twice the
 * size would pay for twice as many readings of twice the cost.
 */
export function kept<T>(read: () => T, leastMs = 1000): () => T {
  let reading: T;
  let expiresAt = Number.NEGATIVE_INFINITY;
  return () => {
    const startedAt = performance.now();
    if (startedAt < expiresAt) return reading;
    const keep = () => {
      const now = performance.now();
      expiresAt = now + Math.max(leastMs, Math.min(COST_FACTOR * (now - startedAt), LONGEST_KEEP_MS));
    };
    reading = read();
    if (reading instanceof Promise) {
      expiresAt = Number.POSITIVE_INFINITY;
      reading.then(keep, () => (expiresAt = Number.NEGATIVE_INFINITY));
    } else keep();
    return reading;
  };
}

/** Lets other requests be answered during a long scan. */
export async function forEachInTurns<T>(items: readonly T[], visit: (item: T) => void): Promise<void> {
  for (const [position, item] of items.entries()) {
    if (position > 0 && position % ITEMS_PER_TURN === 0) await nextTurn();
    visit(item);
  }
}

/** Takes a sample now and every five seconds, until the returned function is called. */
export function keepSampling(subject: string, sample: () => void, log: Log): () => void {
  let failing = false;
  const attempt = () => {
    try {
      sample();
      failing = false;
    } catch (error) {
      if (!failing) log.warn(`cannot sample ${subject}: ${(error as Error).message}`);
      failing = true;
    }
  };
  attempt();
  const timer = setInterval(attempt, SAMPLE_INTERVAL_MS).unref();
  return () => clearInterval(timer);
}
