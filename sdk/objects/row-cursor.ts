import { compareOids, formatOid, type Oid } from '../smi/oid.js';
import type { Fields } from '../smi/table-index.js';
import { after, type Call, type Maybe } from './call.js';
import { isAsyncIterable, iterableOf } from './returned-rows.js';
import type { RowIndexer } from './row-indexer.js';
import { type IndexedRow, MAX_PAGE_ROWS, type Page, type RowSource } from './row-source.js';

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
      // A short page is not the end, because the source behind a cursor may have a limit of its own.
      if (rows.length > 0) return { rows, last: false };
      // Every row lay before `from`. Only a cursor that does not move on by itself is asked for ever more.
      const moved = previous && count > 1 && (start === from || compareOids(previous, start) > 0);
      if (!moved && count < limit) return { rows, last: true };
      return this.#read(from, wanted, previous ?? start, moved && limit >= MAX_PAGE_ROWS ? limit : 2 * limit, call);
    };
    const drain = async (source: AsyncIterable<unknown>) => {
      for await (const row of source) if (!takeAndGoOn(row) || call.signal.aborted) break;
      call.signal.throwIfAborted();
      return finish();
    };

    return after(this.#cursor(this.#fieldsAt(start), limit, call), (source) => {
      if (isAsyncIterable(source)) return drain(source);
      for (const row of iterableOf(source)) if (!takeAndGoOn(row)) break;
      return finish();
    });
  }

  /** The name after a row's is its own and a 0, which an IMPLIED string would pass on to the cursor as a NUL. */
  #fieldsAt(start: Oid): Fields {
    const { index } = this.#indexer;
    return index.leadingFields(index.parts.at(-1)?.implied && start.at(-1) === 0 ? start.slice(0, -1) : start);
  }
}
