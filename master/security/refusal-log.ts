import type { LineLog } from '../log/logger.js';
import { ThrottledLog } from '../log/throttled-log.js';
import type { Sender } from '../message/incoming.js';

const REPEAT_MS = 60_000;
const MAX_REMEMBERED = 256;

/** Says why requests are refused. Anyone on the network can cause these lines, so they have a small allowance. */
export class RefusalLog {
  readonly #log: ThrottledLog;
  readonly #loggedAt = new Map<string, number>();

  constructor(log: LineLog) {
    this.#log = new ThrottledLog(log, 10, 0.1);
  }

  /** A manager's retries do not use up the allowance. */
  refused({ address }: Sender, cause: string): void {
    const message = `refused a request from ${address}: ${cause}`;
    const now = performance.now();
    if (now - (this.#loggedAt.get(message) ?? -REPEAT_MS) < REPEAT_MS) return;
    if (this.#loggedAt.size >= MAX_REMEMBERED) this.#loggedAt.clear();
    this.#loggedAt.set(message, now);
    this.#log.warn(message);
  }
}
