import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 10;

/** Cuts long work into slices, between which other requests are answered. */
export class Pace {
  #since = performance.now();

  get isDue(): boolean {
    return performance.now() - this.#since > SLICE_MS;
  }

  async rest(): Promise<void> {
    await setImmediate();
    this.#since = performance.now();
  }
}
