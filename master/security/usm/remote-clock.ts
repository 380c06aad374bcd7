import { LAST_BOOT } from '../local-engine.js';

/** Seconds. RFC 3414 2.2.3 */
export const TIME_WINDOW = 150;

interface Reading {
  readonly boots: number;
  readonly time: number;
}

/** This side's notion of another engine's boots and time (RFC 3414 2.3). Only authentic messages may set it. */
export class RemoteClock {
  boots = 0;
  #latest = 0;
  #readAt = performance.now();

  get time(): number {
    return Math.min(this.#latest + Math.floor((performance.now() - this.#readAt) / 1000), LAST_BOOT);
  }

  /** RFC 3414 3.2 (7b): follows the engine forwards, and returns whether the message is within the window. */
  observe(reading: Reading): boolean {
    const { boots, time } = reading;
    if (boots > this.boots || (boots === this.boots && time > this.#latest)) this.set(reading);
    return this.boots !== LAST_BOOT && boots === this.boots && time >= this.time - TIME_WINDOW;
  }

  /** Whether it repeats the newest reading, as each message does from an engine whose clock stands still. */
  isLatest({ boots, time }: Reading): boolean {
    return boots !== LAST_BOOT && boots === this.boots && time === this.#latest;
  }

  set({ boots, time }: Reading): void {
    this.boots = boots;
    this.#latest = time;
    this.#readAt = performance.now();
  }
}
