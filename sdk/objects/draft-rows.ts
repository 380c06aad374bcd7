import { compareOids, type Oid } from '../smi/oid.js';
import type { Fields } from '../smi/table-index.js';
import { after, type Call, type Maybe } from './call.js';
import { byIndex, type IndexedRow, type Page, type RowSource, seekRow } from './row-source.js';

/** RFC 2579 suggests five minutes. */
export const DEFAULT_EXPIRY_MS = 300_000;
export const MAX_DRAFTS = 1024;

interface Draft extends IndexedRow {
  readonly timer: NodeJS.Timeout;
}

/**
 * The rows that a manager has begun with createAndWait and not yet made active, shown among the table's own.
 * They are kept here so that callbacks never see half a row.
 */
export class DraftRows implements RowSource {
  readonly #source: RowSource;
  readonly #expiry: number;
  readonly #drafts = new Map<string, Draft>();
  #merged: { readonly of: Page; readonly page: Page } | undefined;

  constructor(source: RowSource, expiry: number) {
    this.#source = source;
    this.#expiry = expiry;
  }

  get size(): number {
    return this.#drafts.size;
  }

  get(index: Oid): Fields | undefined {
    return this.#drafts.get(index.join())?.row;
  }

  /** Replaces a draft and restarts its time, or with `undefined` removes it. */
  put(index: Oid, row: Fields | undefined): void {
    const key = index.join();
    clearTimeout(this.#drafts.get(key)?.timer);
    this.#merged = undefined;
    if (!row) this.#drafts.delete(key);
    else
      this.#drafts.set(key, { index, row, timer: setTimeout(() => this.put(index, undefined), this.#expiry).unref() });
  }

  page(from: Oid, wanted: number, call: Call): Maybe<Page> {
    const page = this.#source.page(from, wanted, call);
    return this.#drafts.size === 0 ? page : after(page, (own) => this.#merge(own));
  }

  invalidate(): void {
    this.#source.invalidate();
  }

  dispose(): void {
    for (const { index } of this.#drafts.values()) this.put(index, undefined);
  }

  #merge(own: Page): Page {
    if (this.#merged?.of === own) return this.#merged.page;
    const belongs = ({ index }: Draft) => {
      const next = own.rows[seekRow(own.rows, index)];
      return next ? compareOids(next.index, index) !== 0 : own.last;
    };
    const rows = [...own.rows, ...[...this.#drafts.values()].filter(belongs)].sort(byIndex);
    this.#merged = { of: own, page: { rows, last: own.last } };
    return this.#merged.page;
  }
}
