/** A reading that is off by less than this is put down to the time in transit, so that time stamps stay steady. */
const TOLERANCE_MS = 1000;

/** Follows the master's sysUpTime from the readings in its Responses. */
export class MasterClock {
  #startedAt: number | undefined;
  #trusted = false;

  /** In milliseconds since 1970. Before the first reading every moment counts as before the master's start. */
  get startedAt(): number {
    return this.#startedAt ?? Date.now();
  }

  get upTime(): number {
    return Math.max(0, Math.floor((Date.now() - this.startedAt) / 10)) % 2 ** 32;
  }

  read(upTime: number): void {
    const startedAt = Date.now() - 10 * upTime;
    if (!this.#trusted || Math.abs(startedAt - this.startedAt) > TOLERANCE_MS) this.#startedAt = startedAt;
    this.#trusted = true;
  }

  /** The next reading may come from a restarted master. */
  doubt(): void {
    this.#trusted = false;
  }
}
