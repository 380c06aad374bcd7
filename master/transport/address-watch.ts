import { describeError } from '../../sdk/objects/log.js';
import type { LineLog } from '../log/logger.js';
import { type LocalAddress, type Scan, scanAddresses } from './local-addresses.js';

/** Never rejects, and is not called again before it has resolved. */
export type Follower = (addresses: readonly LocalAddress[]) => Promise<void>;

// The least time between scans, and the same as a multiple of a scan's cost: 1% of a core on demand, 0.05% when idle.
const ON_DEMAND = { ms: 100, costs: 100 };
const IDLE = { ms: 30_000, costs: 2000 };

/** Tells its followers of this host's addresses. Node has no event for a change, so it scans, as rarely as it can. */
export class AddressWatch {
  readonly #followers = new Set<Follower>();
  readonly #log: LineLog;
  readonly #scan: (lastCost: number) => Promise<Scan>;
  #last: Scan | undefined;
  #scannedAt = 0;
  #failing = false;
  #round: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #dueAt = Number.POSITIVE_INFINITY;

  constructor(log: LineLog, scan = scanAddresses) {
    this.#log = log;
    this.#scan = scan;
  }

  /** Resolves when the follower has dealt with the present addresses. */
  async follow(follower: Follower): Promise<void> {
    await follower((this.#last ?? (await this.#read())).addresses);
    this.#followers.add(follower);
    this.#schedule(this.#after(IDLE));
  }

  unfollow(follower: Follower): void {
    this.#followers.delete(follower);
    if (this.#followers.size === 0) this.#cancel();
  }

  /** Scans now, and resolves when the followers are done. If it is too soon, scans later and returns nothing. */
  refresh(): Promise<void> | undefined {
    if (this.#round || performance.now() >= this.#after(ON_DEMAND)) return this.#run();
    this.refreshIn(0);
    return undefined;
  }

  refreshIn(milliseconds: number): void {
    const earliest = this.#after(ON_DEMAND);
    if (this.#dueAt > earliest) this.#schedule(Math.max(performance.now() + milliseconds, earliest));
  }

  #after({ ms, costs }: typeof IDLE): number {
    return this.#scannedAt + Math.max(ms, costs * (this.#last?.cost ?? 0));
  }

  #schedule(dueAt: number): void {
    if (dueAt >= this.#dueAt) return;
    clearTimeout(this.#timer);
    this.#dueAt = dueAt;
    this.#timer = setTimeout(
      () => {
        this.#cancel();
        this.#run();
      },
      Math.max(dueAt - performance.now(), 0),
    ).unref();
  }

  #cancel(): void {
    clearTimeout(this.#timer);
    this.#dueAt = Number.POSITIVE_INFINITY;
  }

  #run(): Promise<void> {
    this.#round ??= this.#read().then(async ({ addresses }) => {
      // What was planned is done with, unless a follower has asked to look again later.
      if (this.#dueAt <= this.#after(ON_DEMAND)) this.#cancel();
      await Promise.all([...this.#followers].map((follower) => follower(addresses)));
      this.#round = undefined;
      if (this.#followers.size > 0) this.#schedule(this.#after(IDLE));
    });
    return this.#round;
  }

  async #read(): Promise<Scan> {
    try {
      this.#last = await this.#scan(this.#last?.cost ?? 0);
      this.#failing = false;
    } catch (error) {
      const cause = describeError(error);
      if (!this.#failing)
        this.#log.warn('%s', `cannot list this host's addresses, so replies may leave from the wrong one: ${cause}`);
      this.#failing = true;
      this.#last ??= { addresses: [], cost: 0 };
    }
    this.#scannedAt = performance.now();
    return this.#last;
  }
}
