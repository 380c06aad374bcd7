import { SnmpError } from '../smi/error-status.js';
import { formatOid, type Oid } from '../smi/oid.js';
import { decodeVarbind } from '../smi/syntax.js';
import type { Fields } from '../smi/table-index.js';
import type { Varbind } from '../smi/varbind.js';
import type { Call } from './call.js';
import { type DraftRows, MAX_DRAFTS } from './draft-rows.js';
import { groupBy } from './group-by.js';
import type { Assignment, Change, SetVarbind } from './managed-object.js';
import { type AnyRowChange, decideRow } from './row-decision.js';
import { findRow, type RowSource } from './row-source.js';
import type { RowWriters } from './table-declaration.js';
import { type Column, columnOf, type TableLayout } from './table-layout.js';

/**
 * For the master's own tables: `create` is also given the rows that are not ready, which then need no drafts. They
 * have to be stored, and a user's keys change step by step before it becomes active.
 */
export const KEEPS_UNFINISHED = Symbol('keeps unfinished rows');

/** A declaration's write callbacks with their row types erased. */
export type RowCallbacks = RowWriters<Fields, Fields, Fields, Fields>;

export const WRITER_KEYS = ['set', 'create', 'destroy', 'test', 'undo', 'cleanup'];

/** Turns the varbinds of a set into one change for each row. */
export class TableWriter {
  readonly #layout: TableLayout;
  readonly #source: RowSource;
  readonly #callbacks: RowCallbacks;
  readonly #drafts: DraftRows;

  /** `source` has the table's own rows, without the drafts. */
  constructor(layout: TableLayout, source: RowSource, drafts: DraftRows, callbacks: RowCallbacks) {
    // Without `set` no row can be taken out of service, so `whileInactive` then means: only when it is created.
    const needsSet = (column: Column) =>
      column !== layout.status && (callbacks.create ? column.writable === true : column.writable);
    if (layout.columns.some(needsSet) && !callbacks.set)
      throw new TypeError('a column is writable, but "set" is missing');
    if (callbacks.set && !layout.columns.some((column) => column.writable)) {
      throw new TypeError('"set" needs a column with "writable: true"');
    }
    if ((callbacks.create || callbacks.destroy) && !layout.status) {
      throw new TypeError('"create" and "destroy" need a column of type RowStatus');
    }
    if (!callbacks.create !== !callbacks.destroy && !callbacks.undo) {
      throw new TypeError('"create" and "destroy" undo each other: give both, or give "undo"');
    }
    this.#layout = layout;
    this.#source = source;
    this.#drafts = drafts;
    this.#callbacks = callbacks;
  }

  accept(varbind: Varbind): SetVarbind {
    const column = columnOf(this.#layout, varbind.name);
    const { set, create, destroy } = this.#callbacks;
    if (!column?.writable || !(set || create || destroy)) throw new SnmpError('notWritable');
    const value = decodeVarbind(column.syntax, varbind);
    // RFC 2579: wrongValue is for a status that may never be written, or that the table does not support.
    const unsupported = value === 'notReady' || (value === 'destroy' && !destroy);
    if (column === this.#layout.status && unsupported) throw new SnmpError('wrongValue');
    const index = this.#layout.index.decode(this.#indexOf(varbind));
    if (!index) throw new SnmpError('noCreation');
    return { oid: formatOid(varbind.name), value, column: column.name, index };
  }

  async plan(assignments: readonly Assignment[], call: Call): Promise<Change[]> {
    const rows = groupBy(assignments, ({ varbind }) => this.#indexOf(varbind).join());
    // A set must not be judged by rows from a second ago.
    this.#source.invalidate();
    const changes: Change[] = [];
    for (const share of rows.values()) {
      const index = this.#indexOf((share[0] as Assignment).varbind);
      changes.push(this.#change(index, await findRow(this.#source, index, call), share, changes.length));
    }
    return changes;
  }

  #indexOf(varbind: Varbind): Oid {
    return varbind.name.slice(this.#layout.entry.length + 1);
  }

  #change(index: Oid, row: Fields | undefined, assignments: readonly Assignment[], earlierRows: number): Change {
    const callbacks = this.#callbacks;
    const draft = row ? undefined : this.#drafts.get(index);
    let change: AnyRowChange | undefined;
    let nextDraft: Fields | undefined;
    const writing = async (write: () => unknown, keptDraft: Fields | undefined) => {
      try {
        await write();
        this.#drafts.put(index, keptDraft);
      } finally {
        this.#source.invalidate();
      }
    };
    return {
      assignments,
      test: (call) => {
        const requested = Object.fromEntries(assignments.map(({ accepted }) => [accepted.column, accepted.value]));
        const can = {
          create: callbacks.create !== undefined,
          set: callbacks.set !== undefined,
          keepUnfinished: KEEPS_UNFINISHED in callbacks,
        };
        const request = { index: assignments[0]?.accepted.index ?? {}, row, draft, requested };
        ({ change, draft: nextDraft } = decideRow(this.#layout, can, request));
        if (nextDraft && !draft && this.#drafts.size + earlierRows >= MAX_DRAFTS)
          throw new SnmpError('resourceUnavailable');
        return change && callbacks.test?.(change, call);
      },
      commit: (call) => writing(() => change && this.#apply(change, call), nextDraft),
      undo: (call) => writing(() => change && this.#revert(change, index, call), draft),
      cleanup: (call) => change && callbacks.cleanup?.(change, call),
    };
  }

  #apply(change: AnyRowChange, call: Call): unknown {
    if (change.action === 'create') return this.#callbacks.create?.({ ...change.after }, call);
    if (change.action === 'destroy') return this.#callbacks.destroy?.(change.row, call);
    return this.#callbacks.set?.(change.row, change.changes, call);
  }

  async #revert(change: AnyRowChange, index: Oid, call: Call): Promise<unknown> {
    const callbacks = this.#callbacks;
    if (callbacks.undo) return callbacks.undo(change, call);
    if (change.action === 'destroy') return callbacks.create?.({ ...change.row, ...change.before }, call);
    // The commit may have replaced the row's object.
    const row = await findRow(this.#source, index, call);
    if (change.action === 'create') return callbacks.destroy?.(row ?? change.after, call);
    const previous = Object.fromEntries(Object.keys(change.changes).map((name) => [name, change.before[name]]));
    return callbacks.set?.(row ?? change.row, previous, call);
  }
}
