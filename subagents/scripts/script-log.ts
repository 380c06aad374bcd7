import type { Log } from '../../sdk/index.js';
import { LIMITS } from './limits.js';

const MINUTE = 60_000;
const LINE_LENGTH = 300;

/** One script's share of the log, which it cannot use to drown out the others. */
export class ScriptLog {
  readonly #log: Log;
  readonly #label: string;
  readonly #said = new Set<string>();
  #since = Number.NEGATIVE_INFINITY;

  constructor(log: Log, label: string) {
    this.#log = log;
    this.#label = label;
  }

  /** A message that was given within the minute is not repeated. */
  warn(message: string): void {
    if (this.#isFull() || this.#said.has(message)) return;
    this.#said.add(message);
    const last = this.#isFull() ? ' (no more about this script for up to a minute)' : '';
    this.#log.warn(`${this.#label}: ${message}${last}`);
  }

  /** What the script wrote to its standard error. */
  readonly relay = (bytes: Buffer): void => {
    if (this.#isFull()) return;
    for (const line of bytes.toString().split('\n', LIMITS.logLinesPerMinute)) {
      if (line.trim()) this.warn(`it says: ${line.slice(0, LINE_LENGTH).trimEnd()}`);
    }
  };

  #isFull(): boolean {
    if (performance.now() - this.#since >= MINUTE) {
      this.#since = performance.now();
      this.#said.clear();
    }
    return this.#said.size >= LIMITS.logLinesPerMinute;
  }
}
