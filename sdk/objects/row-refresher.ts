import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { Abandoned, type Call, type Maybe, RunningCall } from './call.js';
import { describeError, type Log } from './log.js';
import type { Placement } from './managed-object.js';
import { gather } from './returned-rows.js';
import type { RowIndexer } from './row-indexer.js';
import type { IndexedRow, Page, RowSource } from './row-source.js';

/** After a set, reads wait this long for rows that show it; if the load takes longer they get the old ones. */
const CATCH_UP_MS = 250;
/** Rows indexed between two turns of the event loop, so that requests are answered during a large load. */
const SLICE_ROWS = 4096;
/** Seconds after which a load is reported. The table's `timeout` is for requests, which a slow load is meant to outlast. */
const LEAST_PATIENCE = 60;
const MOST_PATIENCE = 86_400;
/** A load is given up after this many times as long. */
const GIVE_UP_FACTOR = 10;

/** Loads all rows in the background, one load at a time, and serves the previous ones meanwhile. */
export class RowRefresher implements RowSource {
  readonly #rows: (call: Call) => unknown;
  readonly #indexer: RowIndexer;
  readonly #placement: Placement;
  readonly #interval: number;
  readonly #log: Log;
  #page: Page | undefined;
  #lastFault: string | undefined;
  #patience = LEAST_PATIENCE;
  /** Loads are numbered from 1. */
  #begun = 0;
  #served = 0;
  /** For the next load, or the deadline of the one that is running. */
  #timer: NodeJS.Timeout | undefined;
  #call: RunningCall | undefined;
  /** The load that is running, or the last one. Never rejects. */
  #running: Promise<void> = Promise.resolve();
  /** A load that has not begun, and so will see every change made until now. */
  #queued: Promise<void> | undefined;
  #catchingUp: Promise<unknown> | undefined;
  #disposed = false;

  constructor(rows: (call: Call) => unknown, indexer: RowIndexer, placement: Placement, interval: number, log: Log) {
    this.#rows = rows;
    this.#indexer = indexer;
    this.#placement = placement;
    this.#interval = interval;
    this.#log = log;
  }

  start(): void {
    this.#queue();
  }

  page(): Maybe<Page> {
    // After a first load that failed, the next one may be a long way off.
    if (!this.#page) return (this.#call ? this.#running : this.#queue()).then(() => this.#loaded());
    return this.#catchingUp?.then(() => this.#loaded()) ?? this.#page;
  }

  invalidate(): void {
    const catchingUp = Promise.race([this.#queue(), sleep(CATCH_UP_MS, undefined, { ref: false })]).then(() => {
      if (this.#catchingUp === catchingUp) this.#catchingUp = undefined;
    });
    this.#catchingUp = catchingUp;
  }

  dispose(): void {
    this.#disposed = true;
    clearTimeout(this.#timer);
    this.#call?.abort(new Abandoned('the table was disposed'));
  }

  #loaded(): Page {
    if (!this.#page) throw new Error(`it has no rows yet: ${this.#lastFault}`);
    return this.#page;
  }

  #queue(): Promise<void> {
    this.#queued ??= this.#running.then(() => {
      this.#queued = undefined;
      this.#running = this.#load();
      return this.#running;
    });
    return this.#queued;
  }

  async #load(): Promise<void> {
    clearTimeout(this.#timer);
    if (this.#disposed) return;
    const call = new RunningCall(this.#placement.context);
    this.#call = call;
    try {
      await Promise.race([this.#deadline(call), this.#fetch(call)]);
      this.#lastFault = undefined;
    } catch (error) {
      const fault = describeError(error);
      if (fault !== this.#lastFault && !this.#disposed)
        this.#log.error(`cannot refresh ${this.#placement.label}: ${fault}`, error);
      this.#lastFault = fault;
    }
    clearTimeout(this.#timer);
    this.#call = undefined;
    if (!this.#disposed) this.#timer = setTimeout(() => this.#queue(), this.#interval).unref();
  }

  async #fetch(call: RunningCall): Promise<void> {
    const number = ++this.#begun;
    const startedAt = performance.now();
    const rows = [...(await gather(this.#rows(call), call))];
    const indexed: IndexedRow[] = [];
    for (let at = 0; at < rows.length; at += SLICE_ROWS) {
      if (at > 0) await nextTurn();
      indexed.push(...this.#indexer.many(rows.slice(at, at + SLICE_ROWS)));
    }
    // A load that was given up may still end, and its rows are better than older ones.
    if (number < this.#served) return;
    this.#served = number;
    this.#page = { rows: this.#indexer.sorted(indexed), last: true };
    this.#patience = patienceAfter((performance.now() - startedAt) / 1000);
  }

  /** Rejects when the load is given up. The next one gets twice as long, so that one that is merely slow gets to end. */
  #deadline(call: RunningCall): Promise<never> {
    const patience = this.#patience;
    const limit = GIVE_UP_FACTOR * patience;
    return new Promise((_, reject) => {
      const giveUp = () => {
        const reason = new Error(`no rows within ${limit} s; find what "rows" waits for`);
        this.#patience = patienceAfter(patience);
        reject(reason);
        call.abort(reason);
      };
      this.#timer = setTimeout(() => {
        this.#timer = setTimeout(giveUp, 1000 * (limit - patience)).unref();
        const { label } = this.#placement;
        this.#log.warn(
          `the rows of ${label} have been loading for ${patience} s; the load is given up after ${limit} s`,
        );
      }, 1000 * patience).unref();
    });
  }
}

function patienceAfter(seconds: number): number {
  return Math.min(Math.max(Math.ceil(2 * seconds), LEAST_PATIENCE), MOST_PATIENCE);
}
