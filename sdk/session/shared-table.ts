import { checkKeys, OBJECT_KEYS, type RegisteredPlacement } from '../objects/declaration.js';
import type { Handle } from '../objects/handles.js';
import type { IndexOf, WithWriters } from '../objects/mib-declaration.js';
import type { Objects } from '../objects/objects.js';
import { byIndex, type IndexedRow, type Page, type RowSource } from '../objects/row-source.js';
import { type AnyColumns, assembleTable } from '../objects/table-assembly.js';
import type {
  Cells,
  CheckedIndex,
  ColumnsDeclaration,
  IndexDeclaration,
  IndexFields,
  RowValues,
} from '../objects/table-declaration.js';
import { compileIndex } from '../objects/table-layout.js';
import { parseOid } from '../smi/oid.js';
import { wrongKind } from '../smi/syntax.js';
import { type Fields, TableIndex } from '../smi/table-index.js';
import type { Claim } from './claims.js';
import { SharedRowClaim, type SharedShape } from './shared-row.js';

type Index = readonly IndexDeclaration[];

export interface SharedTableDeclaration<I extends Index, C>
  extends Omit<ColumnsDeclaration<I, C, RowValues<I, C>>, 'create' | 'destroy'> {
  readonly index: CheckedIndex<I>;
  /** `new`: an index that no row has had since the master started. Default: `any` that is free. */
  readonly allocate?: 'any' | 'new';
}

export type SharedTableBinding<T, C> = WithWriters<T, Omit<SharedTableDeclaration<IndexOf<T>, C>, 'index' | 'columns'>>;

export interface SharedTable<I extends Index, C> extends Handle {
  /**
   * Serves one row from this object, which is read at each request, so it may change or have getters. The master
   * chooses the index fields that it lacks, and they are written to it.
   */
  addRow(row: Partial<IndexFields<I>> & Cells<C>): SharedRow<IndexFields<I>>;
}

export interface SharedRow<Fields> extends Handle {
  /** Undefined until the row is registered. After the master has restarted it is the same, unless that was taken. */
  readonly index: Fields | undefined;
  /** Resolves when the row is first registered. */
  readonly ready: Promise<Fields>;
}

type AnySharedTable = AnyColumns & Pick<SharedTableDeclaration<Index, unknown>, 'index' | 'allocate'>;

/** The rows that this subagent has in a shared table. */
class OwnRows implements RowSource {
  readonly #rows = new Map<object, IndexedRow>();
  #page: Page | undefined;

  put(key: object, row: IndexedRow | undefined): void {
    if (row) this.#rows.set(key, row);
    else this.#rows.delete(key);
    this.#page = undefined;
  }

  page(): Page {
    this.#page ??= { rows: this.#distinct(), last: true };
    return this.#page;
  }

  /** A row that asks for the index of another is here until the master has refused it. The first one stays. */
  #distinct(): IndexedRow[] {
    const rows = [...this.#rows.values()].sort(byIndex);
    return rows.filter((row, i) => i === 0 || byIndex(row, rows[i - 1] as IndexedRow) !== 0);
  }

  invalidate(): void {}
}

export function sharedTable(
  placement: RegisteredPlacement,
  declaration: AnySharedTable,
  objects: Objects,
  keep: (claim: Claim) => () => void,
): SharedTable<Index, unknown> {
  checkKeys(declaration, ['index', 'columns', 'allocate', ...OBJECT_KEYS], ['set', 'test', 'undo', 'cleanup']);
  const { allocate: choice = 'any' } = declaration;
  if (choice !== 'any' && choice !== 'new') throw new TypeError('"allocate" must be "any" or "new"');
  const source = new OwnRows();
  const index = compileIndex(declaration.index, objects.tools.compile);
  const table = assembleTable(placement, { index, source }, declaration, objects.tools);
  const { layout } = table;
  const indexOids = declaration.index.map(({ name, oid }, i) =>
    oid ? parseOid(oid) : (layout.columns.find((column) => column.name === name)?.oid ?? [...layout.entry, i + 1]),
  );
  const shape: SharedShape = { placement, layout, indexOids, choice };

  let rows: Set<Handle> | undefined = new Set();
  const { dispose } = objects.add(table, () => {
    for (const row of rows ?? []) row.dispose();
    rows = undefined;
  });
  return {
    dispose,
    addRow(row) {
      if (!rows) throw new Error(`${placement.label} has been disposed`);
      const handle = addRow(shape, source, row as Fields, keep, () => rows?.delete(handle));
      rows.add(handle);
      return handle as SharedRow<IndexFields<Index>>;
    },
  };
}

function addRow(
  shape: SharedShape,
  source: OwnRows,
  row: Fields,
  keep: (claim: Claim) => () => void,
  onDispose: () => void,
) {
  if (typeof row !== 'object' || row === null) throw wrongKind('a row as an object', row);
  const parts = shape.layout.index.parts.filter(({ name }) => row[name] !== undefined);
  if (parts.length > 0) new TableIndex(parts).encode(row);
  const given = Object.fromEntries(parts.map(({ name }) => [name, row[name]]));

  let index: Fields | undefined;
  let disposed = false;
  let announce: (fields: Fields) => void;
  const ready = new Promise<Fields>((resolve) => {
    announce = resolve;
  });
  const claim: Claim = new SharedRowClaim(shape, given, {
    placed(subids) {
      source.put(claim, subids && !disposed ? { index: subids, row } : undefined);
      const fields = subids && shape.layout.index.decode(subids);
      // Reflect.set, because a frozen row is no reason to fail.
      for (const name in fields) if (!(name in given)) Reflect.set(row, name, fields[name]);
    },
    registered(fields) {
      index = fields;
      announce(fields);
    },
  });
  const giveUp = keep(claim);
  return {
    get index() {
      return index;
    },
    ready,
    dispose() {
      disposed = true;
      source.put(claim, undefined);
      giveUp();
      onDispose();
    },
  };
}
