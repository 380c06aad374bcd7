/** A reading that is off by less than this is put down to the time in transit, so that time stamps stay steady. */
const TOLERANCE_MS = 1000;

/** Follows the master's sysUpTime from the readings in its Responses. */
export class MasterClock {
  #startedAt: number | undefined;
  /** The same moment by `performance.now`. */
  #zero: number | undefined;
  #trusted = false;

  /** In milliseconds since 1970. Before the first reading every moment counts as before the master's start. */
  get startedAt(): number {
    return this.#startedAt ?? Date.now();
  }

  /** On the monotonic clock, because a busy master may give no new reading for as long as the session lasts. */
  get upTime(): number {
    return this.#zero === undefined ? 0 : Math.floor((performance.now() - this.#zero) / 10) % 2 ** 32;
  }

  read(upTime: number): void {
    const steady = (known: number | undefined, now: number) => {
      const reading = now - 10 * upTime;
      return this.#trusted && known !== undefined && Math.abs(reading - known) <= TOLERANCE_MS ? known : reading;
    };
    this.#startedAt = steady(this.#startedAt, Date.now());
    this.#zero = steady(this.#zero, performance.now());
    this.#trusted = true;
  }

  /** The next reading may come from a restarted master. */
  doubt(): void {
    this.#trusted = false;
  }
}
