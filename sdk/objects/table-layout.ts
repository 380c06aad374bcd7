import { enumeration } from '../smi/base-types.js';
import { SYNTAX_KEYS, type SyntaxDeclaration } from '../smi/declared-syntax.js';
import { isWithin, MAX_SUBID, type Oid } from '../smi/oid.js';
import type { Syntax } from '../smi/syntax.js';
import { TableIndex } from '../smi/table-index.js';
import { checkKeys, declaring } from './declaration.js';
import type { ColumnDeclarations, IndexDeclaration } from './table-declaration.js';

export interface Column {
  readonly name: string;
  readonly id: number;
  readonly oid: Oid;
  readonly syntax: Syntax;
  readonly writable: boolean | 'whileInactive';
  /** Whether a row needs it before it can become active. */
  readonly required: boolean;
  readonly default: unknown;
  readonly readsAs: unknown;
}

/** The shape of a table: its index and its columns. */
export interface TableLayout {
  readonly entry: Oid;
  readonly index: TableIndex;
  /** In order of their IDs. */
  readonly columns: readonly Column[];
  readonly status: Column | undefined;
  readonly storage: Column | undefined;
}

export type SyntaxCompiler = (declaration: SyntaxDeclaration) => Syntax;

/** For a table from a MIB that gives its entry another number than the 1 of RFC 2578 7.10. */
export const ENTRY_ID = Symbol('entry ID');

const ROW_STATUS = enumeration({
  active: 1,
  notInService: 2,
  notReady: 3,
  createAndGo: 4,
  createAndWait: 5,
  destroy: 6,
});

export function compileIndex(parts: readonly IndexDeclaration[], compile: SyntaxCompiler): TableIndex {
  if (!Array.isArray(parts)) throw new TypeError('"index" must be an array of { name, type }');
  return new TableIndex(
    parts.map((part: IndexDeclaration) =>
      declaring(`index "${part?.name}"`, () => {
        checkKeys(part, ['name', 'implied', 'oid', 'description', ...SYNTAX_KEYS]);
        if (typeof part.name !== 'string') throw new TypeError('"name" is missing');
        return { name: part.name, syntax: compile(part), implied: part.implied ?? false };
      }),
    ),
  );
}

export function compileLayout(
  entry: Oid,
  index: TableIndex,
  declarations: ColumnDeclarations,
  compile: SyntaxCompiler,
): TableLayout {
  const columns: Column[] = [];
  for (const [name, declared] of Object.entries(declarations ?? {})) {
    declaring(`column "${name}"`, () => {
      checkKeys(declared, ['id', 'writable', 'default', 'readsAs', 'optional', 'name', 'description', ...SYNTAX_KEYS]);
      const { id } = declared;
      if (!Number.isInteger(id) || id < 1 || id > MAX_SUBID) throw new TypeError('"id" must be a positive integer');
      if (columns.some((column) => column.id === id)) throw new TypeError(`another column has the id ${id}`);
      const isStatus = declared.type === 'RowStatus';
      const syntax = isStatus ? ROW_STATUS : compile(declared as SyntaxDeclaration);
      const writable = declared.writable ?? isStatus;
      if (typeof writable !== 'boolean' && writable !== 'whileInactive')
        throw new TypeError('"writable" must be true, false or "whileInactive"');
      if (writable && index.parts.some((part) => part.name === name))
        throw new TypeError('an index cannot be writable');
      for (const key of ['default', 'readsAs'] as const) {
        if (declared[key] !== undefined) declaring(`"${key}"`, () => syntax.encode(declared[key]));
      }
      const required = writable !== false && !isStatus && !declared.optional;
      columns.push({
        name,
        id,
        oid: [...entry, id],
        syntax,
        writable,
        required,
        default: declared.default,
        readsAs: declared.readsAs,
      });
    });
  }
  if (columns.length === 0) throw new TypeError('"columns" needs at least one column');

  const ofType = (type: string) => columns.filter((column) => declarations[column.name]?.type === type);
  const [status, second] = ofType('RowStatus');
  if (second) throw new TypeError('only one column can be a RowStatus');
  if (!status && columns.some((column) => column.writable === 'whileInactive'))
    throw new TypeError('"whileInactive" needs a column of type RowStatus');
  return { entry, index, columns: columns.sort((a, b) => a.id - b.id), status, storage: ofType('StorageType')[0] };
}

export function columnOf({ entry, columns }: TableLayout, name: Oid): Column | undefined {
  return isWithin(name, entry) ? columns.find((column) => column.id === name[entry.length]) : undefined;
}
