import type { Limits } from '../limits.js';
import type { ThrottledLog } from '../log/throttled-log.js';
import type { Backlog } from '../message/backlog.js';
import type { Provider } from './provider.js';

/** A provider with fewer reads waiting than this is keeping up. */
const SHORT_QUEUE = 8;

/** The reads that wait for one provider, and the size of the messages that they keep in memory. */
export interface Load {
  reads: number;
  bytes: number;
}

/** Sheds the reads of providers that have fallen behind, so that there is always room for those of the others. */
export class ReadAdmission {
  readonly #limits: Limits;
  readonly #backlog: Backlog;
  readonly #faults: ThrottledLog;

  constructor(limits: Limits, backlog: Backlog, faults: ThrottledLog) {
    this.#limits = limits;
    this.#backlog = backlog;
    this.#faults = faults;
  }

  /** If true, `leave` must follow. */
  enter(provider: Provider, bytes: number): boolean {
    const { load } = provider;
    const limit = load.reads > 0 && this.#limitReached(load, bytes);
    if (limit) {
      this.#limits.count(limit);
      provider.stats.overloaded();
      this.#faults.warn(
        `${provider.label} has too many requests waiting (${this.#limits.describe(limit)}); further ones fail until it catches up`,
      );
      return false;
    }
    load.reads++;
    load.bytes += bytes;
    return true;
  }

  leave({ load }: Provider, bytes: number): void {
    load.reads--;
    load.bytes -= bytes;
  }

  #limitReached({ reads, bytes }: Load, more: number) {
    const { values } = this.#limits;
    if (reads >= values.readsPerSubagent) return 'readsPerSubagent';
    if (bytes + more > values.readBytesPerSubagent) return 'readBytesPerSubagent';
    if (reads < SHORT_QUEUE) return undefined;
    // The second half of the master's room is kept for those that are keeping up.
    if (2 * this.#backlog.size > values.pendingRequests) return 'pendingRequests';
    return 2 * this.#backlog.bytes > values.pendingBytes ? 'pendingBytes' : undefined;
  }
}
