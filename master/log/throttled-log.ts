import { Allowance } from './allowance.js';
import type { LineLog } from './logger.js';

export type Level = 'debug' | 'info' | 'warn' | 'error';

/** For lines that a peer can cause at will: lets a burst through, then a trickle, and says how many it held back. */
export class ThrottledLog {
  /** While set, every line has the debug level. */
  muted = false;
  readonly #log: LineLog;
  readonly #allowance: Allowance;
  /** Apart, so that turning on the debug level hides no warning. */
  readonly #debugAllowance: Allowance;

  constructor(log: LineLog, burst = 30, perSecond = 1) {
    this.#log = log;
    this.#allowance = new Allowance(burst, perSecond);
    this.#debugAllowance = new Allowance(burst, perSecond);
  }

  warn(message: string): void {
    this.write('warn', message);
  }

  write(wanted: Level, message: string): void {
    const level = this.muted ? 'debug' : wanted;
    if (!this.#log.isLevelEnabled(level)) return;
    const suppressed = (level === 'debug' ? this.#debugAllowance : this.#allowance).take();
    if (suppressed !== undefined) this.#log[level](suppressed > 0 ? { suppressed } : {}, '%s', message);
  }
}
