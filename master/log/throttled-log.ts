import type { LineLog } from './logger.js';

export type Level = 'debug' | 'info' | 'warn' | 'error';

/** For lines that a peer can cause at will: lets a burst through, then a trickle, and says how many it held back. */
export class ThrottledLog {
  /** While set, every line has the debug level. */
  muted = false;
  readonly #log: LineLog;
  readonly #burst: number;
  readonly #perSecond: number;
  #allowance: number;
  #checkedAt = performance.now();
  #suppressed = 0;

  constructor(log: LineLog, burst = 30, perSecond = 1) {
    this.#log = log;
    this.#burst = burst;
    this.#perSecond = perSecond;
    this.#allowance = burst;
  }

  warn(message: string): void {
    this.write('warn', message);
  }

  write(wanted: Level, message: string): void {
    const level = this.muted ? 'debug' : wanted;
    if (!this.#log.isLevelEnabled(level)) return;
    const now = performance.now();
    this.#allowance = Math.min(this.#burst, this.#allowance + ((now - this.#checkedAt) / 1000) * this.#perSecond);
    this.#checkedAt = now;
    if (this.#allowance < 1) {
      this.#suppressed++;
      return;
    }
    this.#allowance--;
    this.#log[level](this.#suppressed > 0 ? { suppressed: this.#suppressed } : {}, '%s', message);
    this.#suppressed = 0;
  }
}
