import { compareOids, formatOid, type Oid } from '../smi/oid.js';
import type { Fields } from '../smi/table-index.js';
import { after, type Call, type Maybe } from './call.js';
import { iterableOf, type RowIndexer } from './row-indexer.js';
import type { IndexedRow, Page, RowSource } from './row-source.js';

export type Cursor = (from: Fields, limit: number, call: Call) => unknown;

/** Asks for just the rows that a request needs, and keeps none. */
export class RowCursor implements RowSource {
  readonly #cursor: Cursor;
  readonly #indexer: RowIndexer;

  constructor(cursor: Cursor, indexer: RowIndexer) {
    this.#cursor = cursor;
    this.#indexer = indexer;
  }

  page(from: Oid, wanted: number, call: Call): Maybe<Page> {
    // One more, because the cursor usually starts with the row that the manager has seen already.
    return this.#read(from, wanted, from, wanted + 1, call);
  }

  invalidate(): void {}

  #read(from: Oid, wanted: number, start: Oid, limit: number, call: Call): Maybe<Page> {
    const rows: IndexedRow[] = [];
    let count = 0;
    let previous: Oid | undefined;

    const takeAndGoOn = (row: unknown): boolean => {
      count++;
      const indexed = this.#indexer.one(row);
      if (!indexed) return true;
      if (previous && compareOids(indexed.index, previous) <= 0) {
        throw new Error(
          `"cursor" must give rows in index order, but ${formatOid(indexed.index)} follows ${formatOid(previous)}`,
        );
      }
      previous = indexed.index;
      if (compareOids(indexed.index, from) >= 0) rows.push(indexed);
      return rows.length < wanted;
    };
    const finish = (): Maybe<Page> => {
      if (rows.length === wanted) return { rows, last: false };
      if (count < limit || rows.length > 0) return { rows, last: count < limit };
      return this.#read(from, wanted, previous ?? start, 2 * limit, call);
    };
    const drain = async (source: AsyncIterable<unknown>) => {
      for await (const row of source) if (!takeAndGoOn(row) || call.signal.aborted) break;
      call.signal.throwIfAborted();
      return finish();
    };

    return after(this.#cursor(this.#indexer.index.leadingFields(start), limit, call), (source) => {
      if (typeof source === 'object' && source && Symbol.asyncIterator in source)
        return drain(source as AsyncIterable<unknown>);
      for (const row of iterableOf(source)) if (!takeAndGoOn(row)) break;
      return finish();
    });
  }
}
