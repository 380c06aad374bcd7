import type { Limits } from '../limits.js';

/** A set that has waited this long is refused: its manager has given up, and would not expect it to happen now. */
const MAX_WAIT_MS = 30_000;

interface Waiter<Key> {
  readonly keys: readonly Key[];
  readonly bytes: number;
  /** The locks that have been held without a break since it came. */
  readonly stuckOn: Set<Key>;
  readonly timer: NodeJS.Timeout;
  readonly resolve: (granted: boolean) => void;
}

/**
 * One set at a time for each provider (RFC 2741 7.2.4). A set takes all of its locks at once or none, so there is
 * no deadlock. While it is stuck behind one slow set, others may use its free locks; after that it keeps its place
 * in line, so it cannot starve.
 */
export class SetLocks<Key> {
  readonly #held = new Set<Key>();
  readonly #waiting = new Set<Waiter<Key>>();
  readonly #limits: Limits;
  #bytes = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  /** Takes the locks if nobody holds one of them and nobody waits. */
  tryAcquire(keys: readonly Key[]): boolean {
    if (this.#waiting.size > 0 || keys.some((key) => this.#held.has(key))) return false;
    for (const key of keys) this.#held.add(key);
    return true;
  }

  /** Resolves to false if too many are waiting, or the wait is too long. */
  acquire(keys: readonly Key[], bytes: number): Promise<boolean> {
    return new Promise((resolve) => {
      const giveUp = () => {
        this.#settle(waiter, false);
        this.#grant();
      };
      const stuckOn = new Set(keys.filter((key) => this.#held.has(key)));
      const waiter = { keys, bytes, stuckOn, timer: setTimeout(giveUp, MAX_WAIT_MS), resolve };
      this.#waiting.add(waiter);
      this.#bytes += bytes;
      this.#grant();
      if (!this.#waiting.has(waiter)) return;
      const limits = this.#limits;
      if (!limits.allows('waitingSets', this.#waiting.size) || !limits.allows('waitingSetBytes', this.#bytes))
        this.#settle(waiter, false);
    });
  }

  release(keys: readonly Key[]): void {
    for (const key of keys) {
      this.#held.delete(key);
      for (const { stuckOn } of this.#waiting) stuckOn.delete(key);
    }
    this.#grant();
  }

  #grant(): void {
    const reserved = new Set<Key>();
    for (const waiter of this.#waiting) {
      const free = waiter.keys.every((key) => !this.#held.has(key) && !reserved.has(key));
      if (free || waiter.stuckOn.size === 0) for (const key of waiter.keys) (free ? this.#held : reserved).add(key);
      if (free) this.#settle(waiter, true);
    }
  }

  #settle(waiter: Waiter<Key>, granted: boolean): void {
    this.#waiting.delete(waiter);
    this.#bytes -= waiter.bytes;
    clearTimeout(waiter.timer);
    waiter.resolve(granted);
  }
}
