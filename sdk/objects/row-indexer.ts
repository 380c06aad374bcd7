import { compareOids, formatOid, MAX_OID_LENGTH } from '../smi/oid.js';
import { wrongKind } from '../smi/syntax.js';
import type { Fields, TableIndex } from '../smi/table-index.js';
import type { Log } from './log.js';
import type { Placement } from './managed-object.js';
import { byIndex, type IndexedRow } from './row-source.js';

const WARNING_INTERVAL_MS = 60_000;

/**
 * Gives rows their indexes. A row that SNMP cannot name is left out with a warning, so that one odd row does not
 * hide a table. An index field of the wrong type is a mistake in the program, and fails the request.
 */
export class RowIndexer {
  readonly index: TableIndex;
  readonly #placement: Placement;
  readonly #log: Log;
  #warnedAt = Number.NEGATIVE_INFINITY;

  constructor(index: TableIndex, placement: Placement, log: Log) {
    this.index = index;
    this.#placement = placement;
    this.#log = log;
  }

  one(row: unknown, earlier?: IndexedRow): IndexedRow | undefined {
    if (typeof row !== 'object' || row === null) throw wrongKind('each row to be an object', row);
    try {
      const index = this.index.encode(row as Fields);
      if (earlier && compareOids(index, earlier.index) === 0)
        return earlier.row === row ? earlier : { index: earlier.index, row: row as Fields };
      // The copy has no spare room, which would be most of what a row costs.
      if (this.#placement.oid.length + 2 + index.length <= MAX_OID_LENGTH)
        return { index: index.slice(), row: row as Fields };
      this.#leaveOut(`its index makes a name of more than ${MAX_OID_LENGTH} sub-identifiers`);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      this.#leaveOut(error.message);
    }
    return undefined;
  }

  /** What is unchanged since an `earlier` result is shared with it, so that the garbage collector has little to move. */
  many(rows: Iterable<unknown>, earlier: readonly IndexedRow[] = []): IndexedRow[] {
    const indexed: IndexedRow[] = [];
    for (const row of rows) {
      const one = this.one(row, earlier[indexed.length]);
      if (one) indexed.push(one);
    }
    return indexed;
  }

  /** Of rows with the same index, the first stays. */
  sorted(indexed: readonly IndexedRow[]): readonly IndexedRow[] {
    if (indexed.every((row, i) => i === 0 || byIndex(indexed[i - 1] as IndexedRow, row) < 0)) return indexed;
    return indexed.toSorted(byIndex).filter(({ index }, i, all) => {
      if (i === 0 || compareOids(index, (all[i - 1] as IndexedRow).index) !== 0) return true;
      this.#leaveOut(`another row has the index ${formatOid(index)}`);
      return false;
    });
  }

  #leaveOut(cause: string): void {
    if (performance.now() - this.#warnedAt < WARNING_INTERVAL_MS) return;
    this.#warnedAt = performance.now();
    this.#log.warn(`a row of ${this.#placement.label} is left out: ${cause}`);
  }
}
