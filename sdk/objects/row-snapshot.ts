import { Abandoned, type Call, type Maybe, RunningCall } from './call.js';
import type { Placement } from './managed-object.js';
import { gather } from './returned-rows.js';
import type { RowIndexer } from './row-indexer.js';
import type { IndexedRow, Page, RowSource } from './row-source.js';

export const DEFAULT_MAX_AGE_MS = 1000;

/** Loads all rows when a request needs them, once for concurrent requests, and keeps them for a while. */
export class RowSnapshot implements RowSource {
  readonly #rows: (call: Call) => unknown;
  readonly #indexer: RowIndexer;
  readonly #placement: Placement;
  readonly #maxAge: number;
  #page: Page | undefined;
  /** The rows of the latest load, unsorted. */
  #asGiven: readonly IndexedRow[] = [];
  #expiresAt = 0;
  /** Even with a maxAge of 0, one request sees one version of the table. */
  #loadedFor: Call | undefined;
  #loading: Promise<Page> | undefined;
  /** More than one only if a load was outdated while it ran. */
  readonly #calls = new Set<RunningCall>();
  /** Counts loads and invalidations, so that the result of an outdated load is not kept. */
  #version = 0;

  constructor(rows: (call: Call) => unknown, indexer: RowIndexer, placement: Placement, maxAge: number) {
    this.#rows = rows;
    this.#indexer = indexer;
    this.#placement = placement;
    this.#maxAge = maxAge;
  }

  page(_from: unknown, _wanted: number, call: Call): Maybe<Page> {
    if (this.#page && (call === this.#loadedFor || performance.now() < this.#expiresAt)) return this.#page;
    return this.#loading ?? this.#load(call);
  }

  invalidate(): void {
    this.#version++;
    this.#page = undefined;
    this.#loading = undefined;
  }

  dispose(): void {
    for (const call of this.#calls) call.abort(new Abandoned('the table was disposed'));
  }

  #load(requester: Call): Maybe<Page> {
    this.invalidate();
    const version = this.#version;
    const keep = (rows: Iterable<unknown>): Page => {
      this.#asGiven = this.#indexer.many(rows, this.#asGiven);
      const page = { rows: this.#indexer.sorted(this.#asGiven), last: true };
      if (version !== this.#version) return page;
      this.#page = page;
      this.#expiresAt = performance.now() + this.#maxAge;
      this.#loadedFor = requester;
      return page;
    };

    // The load has its own signal, because other requests may come to wait for it.
    const call = new RunningCall(this.#placement.context);
    const rows = gather(this.#rows(call), call);
    if (!(rows instanceof Promise)) return keep(rows);
    this.#calls.add(call);
    const loading = call.within(this.#placement.timeout, rows.then(keep)).finally(() => {
      this.#calls.delete(call);
      if (this.#loading === loading) this.#loading = undefined;
    });
    this.#loading = loading;
    return loading;
  }
}
