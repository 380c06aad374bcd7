import type { Fields, TableIndex } from '../smi/table-index.js';
import { checkKeys, OBJECT_KEYS } from './declaration.js';
import { DEFAULT_EXPIRY_MS, DraftRows } from './draft-rows.js';
import type { Log } from './log.js';
import type { Placement } from './managed-object.js';
import { type Cursor, RowCursor } from './row-cursor.js';
import { RowIndexer } from './row-indexer.js';
import { RowRefresher } from './row-refresher.js';
import { DEFAULT_MAX_AGE_MS, RowSnapshot } from './row-snapshot.js';
import type { RowSource } from './row-source.js';
import { Table } from './table.js';
import type { ColumnDeclarations, IndexDeclaration, TableDeclaration } from './table-declaration.js';
import { compileIndex, compileLayout, ENTRY_ID, type SyntaxCompiler } from './table-layout.js';
import { type RowCallbacks, TableWriter, WRITER_KEYS } from './table-writer.js';

// Declarations with their row types erased; the syntaxes check them at run time.
export type AnyColumns = RowCallbacks & {
  readonly columns: ColumnDeclarations;
  readonly expireAfter?: number;
  readonly [ENTRY_ID]?: number;
};
export type AnyTable = AnyColumns &
  Pick<
    TableDeclaration<readonly IndexDeclaration[], unknown, Fields>,
    'index' | 'rows' | 'cursor' | 'maxAge' | 'refresh'
  >;

export interface TableTools {
  readonly log: Log;
  readonly compile: SyntaxCompiler;
}

export interface TableRows {
  readonly index: TableIndex;
  readonly source: RowSource;
}

/** The longest delay that a timer can have. */
const MAX_MS = 2 ** 31 - 1;

export function loadedTable(
  placement: Placement,
  declaration: AnyTable,
  tools: TableTools,
): TableRows & { table: Table } {
  const settings = ['index', 'columns', 'maxAge', 'refresh', 'expireAfter', ...OBJECT_KEYS];
  checkKeys(declaration, settings, ['rows', 'cursor', ...WRITER_KEYS]);
  const index = compileIndex(declaration.index, tools.compile);
  const source = rowSource(placement, declaration, new RowIndexer(index, placement, tools.log), tools.log);
  return { index, source, table: assembleTable(placement, { index, source }, declaration, tools) };
}

export function augmentingTable(
  placement: Placement,
  base: TableRows,
  declaration: AnyColumns,
  tools: TableTools,
): Table {
  checkKeys(declaration, ['columns', ...OBJECT_KEYS], ['set', 'test', 'undo', 'cleanup']);
  return assembleTable(placement, base, declaration, tools);
}

export function assembleTable(
  placement: Placement,
  rows: TableRows,
  declaration: AnyColumns,
  tools: TableTools,
): Table {
  const entry = [...placement.oid, declaration[ENTRY_ID] ?? 1];
  const layout = compileLayout(entry, rows.index, declaration.columns, tools.compile);
  const drafts = new DraftRows(
    rows.source,
    milliseconds('expireAfter', declaration.expireAfter, 1) ?? DEFAULT_EXPIRY_MS,
  );
  return new Table(placement, layout, drafts, new TableWriter(layout, rows.source, drafts, declaration));
}

function rowSource(placement: Placement, declaration: AnyTable, indexer: RowIndexer, log: Log): RowSource {
  const rows = declaration.rows?.bind(declaration);
  const cursor = declaration.cursor?.bind(declaration) as Cursor | undefined;
  const refresh = milliseconds('refresh', declaration.refresh, 1);
  const maxAge =
    declaration.maxAge === Number.POSITIVE_INFINITY
      ? declaration.maxAge
      : milliseconds('maxAge', declaration.maxAge, 0);
  if ([cursor, refresh, maxAge].filter((given) => given !== undefined).length > 1) {
    throw new TypeError('give only one of "cursor", "refresh" and "maxAge"');
  }
  if (cursor && !rows) return new RowCursor(cursor, indexer);
  if (cursor || !rows) throw new TypeError('give either "rows" or "cursor"');
  if (refresh !== undefined) return new RowRefresher(rows, indexer, placement, refresh, log);
  return new RowSnapshot(rows, indexer, placement, maxAge ?? DEFAULT_MAX_AGE_MS);
}

function milliseconds(key: string, value: number | undefined, least: number): number | undefined {
  if (value === undefined || (typeof value === 'number' && value >= least && value <= MAX_MS)) return value;
  throw new TypeError(`"${key}" must be a number of milliseconds from ${least} to ${MAX_MS}`);
}
