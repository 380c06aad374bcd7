/** A TimeStamp of 0. */
export const BEFORE_START = new Date(0);

export interface Sighting {
  readonly created: Date;
  readonly changed: Date;
}

/** When rows were first seen, and last seen to change. The kernel's files have no times. */
export class Sightings<Row> {
  /** When a row last came or went. */
  lastChange = BEFORE_START;
  readonly #keyOf: (row: Row) => string | number;
  readonly #hasChanged: (before: Row, after: Row) => boolean;
  #known: Map<string | number, Sighting & { row: Row }> | undefined;

  constructor(keyOf: (row: Row) => string | number, hasChanged: (before: Row, after: Row) => boolean) {
    this.#keyOf = keyOf;
    this.#hasChanged = hasChanged;
  }

  /** Of rows with the same key, the first stays. Those of the first call count as older than the agent. */
  update(rows: Iterable<Row>): (Sighting & { row: Row })[] {
    const now = this.#known ? new Date() : BEFORE_START;
    const seen = new Map<string | number, Sighting & { row: Row }>();
    for (const row of rows) {
      const key = this.#keyOf(row);
      if (seen.has(key)) continue;
      const before = this.#known?.get(key);
      if (!before) this.lastChange = now;
      const changed = !before || this.#hasChanged(before.row, row) ? now : before.changed;
      seen.set(key, { row, created: before?.created ?? now, changed });
    }
    if (seen.size !== this.#known?.size) this.lastChange = now;
    this.#known = seen;
    return [...seen.values()];
  }
}
