import type { SearchRange } from '../agentx/pdu.js';
import { compareOids, formatOid, isWithin, type Oid } from '../smi/oid.js';
import type { Syntax } from '../smi/syntax.js';
import type { Fields } from '../smi/table-index.js';
import { ValueType, type Varbind, valueless } from '../smi/varbind.js';
import { after, type Call, type Maybe, type RunningCall } from './call.js';
import { describeError } from './log.js';
import type { Assignment, Change, Harvest, ManagedObject, Placement, SetVarbind } from './managed-object.js';
import { isBeforeEnd } from './managed-object.js';
import { findRow, type IndexedRow, MAX_PAGE_ROWS, type Page, type RowSource, seekRow } from './row-source.js';
import { type Column, columnOf, type TableLayout } from './table-layout.js';
import type { TableWriter } from './table-writer.js';

const FIRST_ROW: Oid = [];

/** Serves rows as cells, column after column. */
export class Table implements ManagedObject {
  readonly placement: Placement;
  readonly layout: TableLayout;
  readonly #source: RowSource;
  readonly #writer: TableWriter;

  constructor(placement: Placement, layout: TableLayout, source: RowSource, writer: TableWriter) {
    this.placement = placement;
    this.layout = layout;
    this.#source = source;
    this.#writer = writer;
  }

  get(name: Oid, call: Call): Maybe<Varbind> {
    const column = columnOf(this.layout, name);
    if (!column) return valueless(name, ValueType.NoSuchObject);
    return after(findRow(this.#source, name.slice(column.oid.length), call), (row) => {
      const value = row && this.#valueOf(column, row);
      return value === undefined ? valueless(name, ValueType.NoSuchInstance) : cell(column, name, value);
    });
  }

  next(range: SearchRange, harvest: Harvest, call: RunningCall): Maybe<void> {
    const { columns } = this.layout;
    const { start, include } = range;
    for (let at = 0; at < columns.length; at++) {
      const { oid } = columns[at] as Column;
      if (isWithin(start, oid)) {
        const from = start.slice(oid.length);
        // Nothing lies between an OID and its child 0.
        if (!include && from.length > 0) from.push(0);
        return this.#scan(at, from, 1, range, harvest, call);
      }
      if (compareOids(start, oid) < 0) return this.#scan(at, FIRST_ROW, 1, range, harvest, call);
    }
  }

  syntaxOf(name: Oid): Syntax | undefined {
    return columnOf(this.layout, name)?.syntax;
  }

  accept(varbind: Varbind): SetVarbind {
    return this.#writer.accept(varbind);
  }

  plan(assignments: readonly Assignment[], call: Call): Promise<Change[]> {
    return this.#writer.plan(assignments, call);
  }

  dispose(): void {
    this.#source.dispose?.();
  }

  #scan(
    at: number,
    from: Oid,
    least: number,
    range: SearchRange,
    harvest: Harvest,
    call: RunningCall,
    loaded?: Page,
  ): Maybe<void> {
    for (let given = loaded; harvest.wanted > 0; given = undefined) {
      const column = this.layout.columns[at];
      if (!column || !isBeforeEnd(column.oid, range)) return;
      const page = given ?? this.#source.page(from, Math.max(harvest.wanted, least), call);
      if (page instanceof Promise) {
        return page.then((late) =>
          call.isAborted ? undefined : this.#scan(at, from, least, range, harvest, call, late),
        );
      }
      if (!this.#reap(column, page.rows, from, range, harvest)) return;
      at += page.last ? 1 : 0;
      from = page.last ? FIRST_ROW : [...(page.rows.at(-1) as IndexedRow).index, 0];
      least = Math.min(2 * least, MAX_PAGE_ROWS);
    }
  }

  /** Returns whether the search goes on after these rows. */
  #reap(column: Column, rows: readonly IndexedRow[], from: Oid, range: SearchRange, harvest: Harvest): boolean {
    const endsHere = isWithin(range.end, column.oid);
    for (let i = seekRow(rows, from); i < rows.length; i++) {
      const { index, row } = rows[i] as IndexedRow;
      const name = join(column.oid, index);
      if (endsHere && !isBeforeEnd(name, range)) return false;
      const value = this.#valueOf(column, row);
      if (value !== undefined) harvest.add(cell(column, name, value));
      if (harvest.wanted === 0) return false;
    }
    return true;
  }

  #valueOf(column: Column, row: Fields): unknown {
    // RFC 2579: the status exists whenever the row does.
    return column.readsAs ?? row[column.name] ?? (column === this.layout.status ? 'active' : undefined);
  }
}

function cell(column: Column, name: Oid, value: unknown): Varbind {
  try {
    return { name, type: column.syntax.type, value: column.syntax.encode(value) };
  } catch (error) {
    const row = formatOid(name.slice(column.oid.length));
    throw new Error(`column "${column.name}" of row ${row}: ${describeError(error)}`, { cause: error });
  }
}

/** Several times as fast as concat for arrays this short. */
function join(head: Oid, tail: Oid): Oid {
  const oid = new Array<number>(head.length + tail.length);
  for (let i = 0; i < head.length; i++) oid[i] = head[i] as number;
  for (let i = 0; i < tail.length; i++) oid[head.length + i] = tail[i] as number;
  return oid;
}
