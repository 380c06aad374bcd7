import { type Call, isThenable, type Maybe, RunningCall } from './call.js';
import type { Placement } from './managed-object.js';
import type { RowIndexer } from './row-indexer.js';
import type { Page, RowSource } from './row-source.js';

export const DEFAULT_MAX_AGE_MS = 1000;

/** Loads all rows when a request needs them, once for concurrent requests, and keeps them for a while. */
export class RowSnapshot implements RowSource {
  readonly #rows: (call: Call) => unknown;
  readonly #indexer: RowIndexer;
  readonly #placement: Placement;
  readonly #maxAge: number;
  #page: Page | undefined;
  #expiresAt = 0;
  /** Even with a maxAge of 0, one request sees one version of the table. */
  #loadedFor: Call | undefined;
  #loading: Promise<Page> | undefined;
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

  #load(requester: Call): Maybe<Page> {
    this.invalidate();
    const version = this.#version;
    const keep = (rows: unknown): Page => {
      const page = { rows: this.#indexer.sorted(this.#indexer.many(rows)), last: true };
      if (version !== this.#version) return page;
      this.#page = page;
      this.#expiresAt = performance.now() + this.#maxAge;
      this.#loadedFor = requester;
      return page;
    };

    // The load has its own signal, because other requests may come to wait for it.
    const call = new RunningCall(this.#placement.context);
    const rows = this.#rows(call);
    if (!isThenable(rows)) return keep(rows);
    this.#loading = call.within(this.#placement.timeout, Promise.resolve(rows).then(keep)).finally(() => {
      if (version === this.#version) this.#loading = undefined;
    });
    return this.#loading;
  }
}
