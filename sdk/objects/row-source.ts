import { compareOids, type Oid } from '../smi/oid.js';
import type { Fields } from '../smi/table-index.js';
import { after, type Call, type Maybe } from './call.js';
import { firstWhere } from './search.js';

/** While a search finds nothing, each page is twice as long as the one before, up to this. */
export const MAX_PAGE_ROWS = 4096;

export interface IndexedRow {
  readonly index: Oid;
  readonly row: Fields;
}

/** Rows in index order. */
export interface Page {
  readonly rows: readonly IndexedRow[];
  /** Whether the table ends with these. A page that is not the last is never empty. */
  readonly last: boolean;
}

/** Where a table gets its rows. */
export interface RowSource {
  /** A page with the first row at or after `from`, and if possible `wanted` in all. It may have earlier rows too. */
  page(from: Oid, wanted: number, call: Call): Maybe<Page>;
  /** The rows may have changed, so the next page must not come from an earlier load. */
  invalidate(): void;
  /** For a source that works in the background. */
  start?(): void;
  dispose?(): void;
}

/** The position of the first row whose index is `from` or later. */
export function seekRow(rows: readonly IndexedRow[], from: Oid): number {
  return firstWhere(rows, ({ index }) => compareOids(index, from) >= 0);
}

export function findRow(source: RowSource, index: Oid, call: Call): Maybe<Fields | undefined> {
  return after(source.page(index, 1, call), ({ rows }) => {
    const found = rows[seekRow(rows, index)];
    return found && compareOids(found.index, index) === 0 ? found.row : undefined;
  });
}

export const byIndex = (a: IndexedRow, b: IndexedRow) => compareOids(a.index, b.index);
