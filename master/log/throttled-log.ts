import { Allowance } from './allowance.js';
import type { LineLog } from './logger.js';

export type Level = 'debug' | 'info' | 'warn' | 'error';

/** For lines that a peer can cause at will: lets a burst through, then a trickle, and says how many it held back. */
export class ThrottledLog {
  /** While set, every line has the debug level. */
  muted = false;
  readonly #log: LineLog;
  /** Apart, so that routine lines hide no warning. */
  readonly #allowances: Readonly<Record<Level, Allowance>>;

  constructor(log: LineLog, burst = 30, perSecond = 1) {
    this.#log = log;
    const allowance = () => new Allowance(burst, perSecond);
    const faults = allowance();
    this.#allowances = { debug: allowance(), info: allowance(), warn: faults, error: faults };
  }

  warn(message: string): void {
    this.write('warn', message);
  }

  write(wanted: Level, message: string): void {
    const level = this.muted ? 'debug' : wanted;
    if (!this.#log.isLevelEnabled(level)) return;
    const suppressed = this.#allowances[level].take();
    if (suppressed !== undefined) this.#log[level](suppressed > 0 ? { suppressed } : {}, '%s', message);
  }
}
