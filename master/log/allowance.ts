/** A token bucket: lets a burst through, and then a trickle. */
export class Allowance {
  readonly #burst: number;
  readonly #perSecond: number;
  #left: number;
  #checkedAt = performance.now();
  #refused = 0;

  constructor(burst: number, perSecond: number) {
    this.#burst = burst;
    this.#perSecond = perSecond;
    this.#left = burst;
  }

  /** Undefined if it is used up. Otherwise how many have been refused since the last that was let through. */
  take(): number | undefined {
    const now = performance.now();
    this.#left = Math.min(this.#burst, this.#left + ((now - this.#checkedAt) / 1000) * this.#perSecond);
    this.#checkedAt = now;
    if (this.#left < 1) {
      this.#refused++;
      return undefined;
    }
    const refused = this.#refused;
    this.#left--;
    this.#refused = 0;
    return refused;
  }
}
