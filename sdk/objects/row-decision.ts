import { SnmpError } from '../smi/error-status.js';
import { keptValue } from '../smi/syntax.js';
import type { Fields } from '../smi/table-index.js';
import { nextRowState, type RowAction, type RowState } from './row-status.js';
import type { RowChange } from './table-declaration.js';
import type { Column, TableLayout } from './table-layout.js';

export type AnyRowChange = RowChange<Fields, Fields, Fields, Fields>;

/** A row as a set finds it, and what the set asks for. */
export interface RowRequest {
  readonly index: Fields;
  readonly row: Fields | undefined;
  readonly draft: Fields | undefined;
  readonly requested: Fields;
}

/** Neither part is present if the set leaves nothing behind: it changes nothing, or destroys a draft. */
export interface RowDecision {
  /** For the table's callbacks. */
  readonly change?: AnyRowChange;
  /** The unfinished row to keep. */
  readonly draft?: Fields;
}

/** What a set means for one row. Throws an SnmpError if it cannot be applied. */
export function decideRow(
  layout: TableLayout,
  can: { create: boolean; set: boolean; keepUnfinished: boolean },
  request: RowRequest,
): RowDecision {
  const { columns, status, storage } = layout;
  const { index, row, requested } = request;
  const before = row ? { ...cellsOf(layout, row), ...index } : request.draft;
  const action = status && (requested[status.name] as RowAction | undefined);
  const kept = storage && before?.[storage.name];
  if (!before && !can.create && action !== 'destroy') throw new SnmpError('noCreation');

  const changes: Fields = {};
  for (const column of columns.filter(({ name }) => name in requested && name !== status?.name)) {
    const { name, syntax } = column;
    changes[name] = syntax.transition
      ? blaming(column, () => syntax.transition?.(before?.[name], requested[name]))
      : requested[name];
  }
  // After the values, because RFC 2579 wants wrongValue for a set of the StorageType itself.
  if (kept === 'readOnly') throw new SnmpError('notWritable');
  const after = { ...(before ?? defaultsOf(layout)), ...index, ...changes };

  if (status) {
    const state = before?.[status.name] as RowState | undefined;
    const complete = columns.every((column) => !column.required || after[column.name] !== undefined);
    const next = blaming(status, () => nextRowState(state, action, complete));
    if (!next && kept === 'permanent') throw new SnmpError('inconsistentValue', { blame: status.name });
    if (!next) return row && before ? { change: { action: 'destroy', row, before } } : {};

    const locked = columns.find((column) => column.writable === 'whileInactive' && column.name in changes);
    if (locked && state === 'active' && next === 'active')
      throw new SnmpError('inconsistentValue', { blame: locked.name });
    if (row && next !== state && !can.set) throw new SnmpError('wrongValue', { blame: status.name });
    after[status.name] = next;
    if (next !== state) changes[status.name] = next;
    if (!row)
      return next === 'active' || can.keepUnfinished ? { change: { action: 'create', after } } : { draft: after };
  }
  const [changed] = Object.keys(changes);
  if (!row || !before || changed === undefined) return {};
  if (!can.set) throw new SnmpError('notWritable', { blame: changed });
  return { change: { action: 'update', row, before, after, changes } };
}

function cellsOf({ columns, status }: TableLayout, row: Fields): Fields {
  return valuesOf(columns, (column) => row[column.name] ?? (column === status ? 'active' : undefined));
}

function defaultsOf({ columns }: TableLayout): Fields {
  return valuesOf(columns, (column) => column.default);
}

function valuesOf(columns: readonly Column[], read: (column: Column) => unknown): Fields {
  const entries = columns.map((column) => [column.name, keptValue(column.syntax, read(column))]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

function blaming<T>(column: Column, decide: () => T): T {
  try {
    return decide();
  } catch (error) {
    throw error instanceof SnmpError ? new SnmpError(error.status, { blame: column.name }) : error;
  }
}
