import type { ObjectDeclarer } from '../../sdk/objects/objects.js';
import type { ColumnDeclarations, IndexDeclaration } from '../../sdk/objects/table-declaration.js';
import { KEEPS_UNFINISHED } from '../../sdk/objects/table-writer.js';
import { SnmpError } from '../../sdk/smi/error-status.js';
import type { Fields } from '../../sdk/smi/table-index.js';
import type { RowTable, StoredRow } from '../datastore/row-table.js';
import type { Limits } from '../limits.js';
import type { ThrottledLog } from '../log/throttled-log.js';
import type { State } from '../state/state.js';
import { areSound } from './restored-rows.js';

/** What the MIBs over the datastore are declared with. */
export interface MibHost {
  readonly mib: ObjectDeclarer;
  readonly state: State;
  readonly faults: ThrottledLog;
  readonly limits: Limits;
}

export interface StoredTable<Row> {
  readonly name: string;
  readonly index: readonly IndexDeclaration[];
  /** All but the last two, StorageType and RowStatus, whose IDs follow the highest here. */
  readonly columns: ColumnDeclarations;
  /** The fields of a new row that are not among the columns. */
  readonly initial?: Partial<Row>;
  /** Returns the row to keep, or throws an SnmpError. `merged` is the old row, if any, with the changes laid over it. */
  revise?(merged: Row, before: Row | undefined, changes: Fields): Row;
  /** For a row from the state file: checks the fields that are not among the columns. */
  isSound?(row: Row): boolean;
  /** A table that AUGMENTS it with more fields of the same rows. */
  readonly augmentation?: { readonly oid: string; readonly name: string; readonly columns: ColumnDeclarations };
}

interface Change<Row> {
  readonly action: 'create' | 'update' | 'destroy';
  readonly row?: Row;
  readonly after?: Fields;
  readonly changes?: Fields;
}

/** Serves a table of the datastore as a read-create table. So far it has only the rows of the state file. */
export function serveStoredTable<Row extends StoredRow>(
  host: MibHost,
  oid: string,
  rows: RowTable<Row>,
  table: StoredTable<Row>,
): void {
  const { name, index, columns, augmentation } = table;
  host.state.check(name, () => {
    if (!areSound(rows.all(), table)) throw new RangeError();
  });
  const revised = (before: Row | undefined, changes: Fields): Row => {
    const merged = { ...table.initial, ...before, ...changes } as Row;
    const { unfinished = !before, ...row } = table.revise?.(merged, before, changes) ?? merged;
    return (unfinished && row.status !== 'active' ? { ...row, unfinished } : row) as Row;
  };
  // A reload may configure a row while a set of it waits for a subagent.
  const isConfigured = (row: Row) => rows.get(row)?.storage === 'readOnly';
  const unconfigured = (row: Row): Row => {
    if (isConfigured(row)) throw new Error('the configuration has replaced the row');
    return row;
  };
  const writers = {
    test({ action, row, after = {}, changes = after }: Change<Row>) {
      if (action === 'destroy') return;
      // The augmenting table has no StorageType column by which the SDK would know.
      if (row?.storage === 'readOnly') throw new SnmpError('notWritable');
      // Subagents may take their time over their share of the set, and the row has to last until the commit.
      if (row) rows.postponeExpiry(row);
      if (!row && !host.limits.allows('rowsPerTable', rows.size + 1))
        throw new SnmpError('resourceUnavailable', { blame: 'status' });
      if (revised(row, changes).storage !== 'nonVolatile' || host.state.isDurable) return;
      host.faults.warn(
        `refused a nonVolatile row in ${name}, because it would be lost; configure "state", or make the row volatile`,
      );
      throw new SnmpError('inconsistentValue', { blame: 'storage' });
    },
    // The row is looked up again, because the augmenting table's part of the same set may have replaced it.
    set: (row: Row, changes: Fields) => rows.get(row) && rows.put(revised(rows.get(unconfigured(row)), changes)),
    undo({ row, after }: Change<Row>) {
      if (isConfigured(row ?? (after as never))) return;
      if (row) rows.put(row);
      else rows.delete(after as never);
    },
  };

  const last = Math.max(...Object.values(columns).map(({ id }) => id));
  const declaration = {
    name,
    index,
    columns: {
      ...columns,
      storage: { id: last + 1, type: 'StorageType', writable: true, default: 'nonVolatile' },
      status: { id: last + 2, type: 'RowStatus' },
    },
    rows: () => rows.all(),
    maxAge: Number.POSITIVE_INFINITY,
    create: (fields: Fields) => rows.put(unconfigured(revised(undefined, fields))),
    destroy: (row: Row) => rows.delete(unconfigured(row)),
    ...writers,
    [KEEPS_UNFINISHED]: true,
  };
  const handle = host.mib.table(oid, declaration as never);
  rows.watch(handle.invalidate);
  if (augmentation)
    handle.augment(augmentation.oid, { name: augmentation.name, columns: augmentation.columns, ...writers } as never);
}

/** SnmpAdminString (SIZE(least..32)), which most names in these MIBs are. */
export const adminName = (least: 0 | 1) => ({ type: 'SnmpAdminString', size: [least, 32] }) as const;
