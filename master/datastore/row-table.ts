import { isDeepStrictEqual } from 'node:util';

/** RFC 2579 suggests five minutes. */
const UNFINISHED_MS = 300_000;

/** The two columns that every configuration table ends with. */
export interface StoredRow {
  readonly storage: 'other' | 'volatile' | 'nonVolatile' | 'permanent' | 'readOnly';
  readonly status: 'active' | 'notInService' | 'notReady';
  /** Set while a row that a manager has begun has never been active. */
  readonly unfinished?: boolean;
}

export type Configured<Row> = Omit<Row, keyof StoredRow>;

/** The rows of one table, from the configuration file and from managers. A row is replaced, never changed. */
export class RowTable<Row extends StoredRow> {
  /** Grows with each change. */
  version = 0;
  readonly #watchers: (() => void)[] = [];
  readonly #keyOf: (row: Configured<Row>) => unknown[];
  readonly #onExpiry: () => void;
  readonly #rows = new Map<string, Row>();
  readonly #timers = new Map<string, NodeJS.Timeout>();

  constructor(keyOf: (row: Configured<Row>) => unknown[], onExpiry: () => void) {
    this.#keyOf = keyOf;
    this.#onExpiry = onExpiry;
  }

  get size(): number {
    return this.#rows.size;
  }

  /** The row that has the same index as this one. */
  get(row: Configured<Row>): Row | undefined {
    return this.#rows.get(this.#key(row));
  }

  all(): Row[] {
    return [...this.#rows.values()];
  }

  active(): Row[] {
    return this.all().filter((row) => row.status === 'active');
  }

  /** In an order that does not depend on history, so that an undone set leaves the state file as it was. */
  durable(): Row[] {
    const keys = [...this.#rows.keys()].sort();
    return keys.map((key) => this.#rows.get(key) as Row).filter((row) => row.storage === 'nonVolatile');
  }

  /**
   * Makes these the read-only rows. One that has not changed stays the same object. Returns whether any took the place
   * of one that a manager had made.
   */
  configure(rows: readonly Configured<Row>[]): boolean {
    const wanted = new Map(
      rows.map((row) => [this.#key(row), { ...row, storage: 'readOnly', status: 'active' } as Row]),
    );
    for (const [key, row] of this.#rows) if (row.storage === 'readOnly' && !wanted.has(key)) this.delete(row);
    const displaces = [...wanted.keys()].some((key) => this.#rows.get(key)?.storage === 'nonVolatile');
    for (const [key, row] of wanted) if (!isDeepStrictEqual(this.#rows.get(key), row)) this.put(row);
    return displaces;
  }

  put(row: Row): void {
    const key = this.#key(row);
    this.delete(row);
    this.#rows.set(key, row);
    if (!row.unfinished) return;
    const expire = () => {
      this.delete(row);
      this.#onExpiry();
    };
    this.#timers.set(key, setTimeout(expire, UNFINISHED_MS).unref());
  }

  /** Starts the time of an unfinished row again. */
  postponeExpiry(row: Row): void {
    if (row.unfinished && this.get(row) === row) this.put(row);
  }

  delete(row: Configured<Row>): void {
    const key = this.#key(row);
    clearTimeout(this.#timers.get(key));
    this.#timers.delete(key);
    this.#rows.delete(key);
    this.version++;
    for (const watcher of this.#watchers) watcher();
  }

  /** `watcher` is called in the midst of each change. */
  watch(watcher: () => void): void {
    this.#watchers.push(watcher);
  }

  stop(): void {
    for (const timer of this.#timers.values()) clearTimeout(timer);
  }

  #key(row: Configured<Row>): string {
    return JSON.stringify(this.#keyOf(row).map((part) => (part instanceof Uint8Array ? part.join() : part)));
  }
}

/** Returns a function that gives what `build` makes, and builds it again only after one of the tables has changed. */
export function derived<T>(tables: readonly { readonly version: number }[], build: () => T): () => T {
  let builtAt = -1;
  let value: T;
  return () => {
    let now = 0;
    for (const table of tables) now += table.version;
    if (now !== builtAt) value = build();
    builtAt = now;
    return value;
  };
}
