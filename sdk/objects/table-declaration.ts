import type { Result, SyntaxDeclaration, TypeName, Value } from '../smi/declared-syntax.js';
import type { Awaitable, Call } from './call.js';
import type { ObjectOptions } from './declaration.js';

export interface IndexDeclaration extends SyntaxDeclaration {
  /** The field of each row that holds it. */
  readonly name: string;
  /** As IMPLIED in the INDEX clause. */
  readonly implied?: boolean;
  /** In a shared table: the OID of the index object, under which values are allocated. Default: column 1, 2, ... */
  readonly oid?: string;
  /** Its DESCRIPTION in an exported MIB. */
  readonly description?: string;
}

export interface ColumnDeclaration extends Omit<SyntaxDeclaration, 'type'> {
  /** The column's number below the entry. */
  readonly id: number;
  readonly type: TypeName | 'RowStatus';
  /** `whileInactive`: only while the row's status is not active. */
  readonly writable?: boolean | 'whileInactive';
  /** The value in a new row, unless the manager gives one. */
  readonly default?: unknown;
  /** What every row shows in place of its value: for a password, or a column that only triggers something. */
  readonly readsAs?: unknown;
  /** Lets a new row become active without this writable column. */
  readonly optional?: boolean;
  /** Its name in an exported MIB. Default: made from the table's name and the field's. */
  readonly name?: string;
  /** Its DESCRIPTION in an exported MIB. */
  readonly description?: string;
}

/** The keys are the fields of each row. */
export type ColumnDeclarations = Readonly<Record<string, ColumnDeclaration>>;
type Index = readonly IndexDeclaration[];

export type Label<D> = D extends { enum: infer Labels } | { bits: infer Labels } ? keyof Labels : never;
type Status = 'active' | 'notInService';
type ValueOf<D> = D extends { type: infer Type extends TypeName } ? Value<Type, Label<D>> : Status;
type ResultOf<D> = D extends { type: infer Type extends TypeName } ? Result<Type, Label<D>> : Status;
type Writable = { writable: true | 'whileInactive' } | { type: 'RowStatus' };
type Certain<D> = D extends { optional: true } ? false : D extends Writable | { default: unknown } ? true : false;

export type IndexFields<I extends Index> = { [Part in I[number] as Part['name']]: ValueOf<Part> };
/** A missing field is a missing cell. */
export type Cells<C> = { readonly [Name in keyof C]?: ResultOf<C[Name]> | undefined | null };
export type Row<I extends Index, C> = { readonly [Part in I[number] as Part['name']]: ResultOf<Part> } & Cells<C>;
export type Changes<C> = { -readonly [Name in keyof C as C[Name] extends Writable ? Name : never]?: ValueOf<C[Name]> };
export type RowValues<I extends Index, C> = IndexFields<I> & { -readonly [Name in keyof C]?: ValueOf<C[Name]> };
export type NewRow<I extends Index, C> = RowValues<I, C> & {
  -readonly [Name in keyof C as Certain<C[Name]> extends true ? Name : never]: ValueOf<C[Name]>;
};

// The compiler looks for no surplus keys in a literal that it infers a type parameter from.
type NoOtherKeys<D, Known> = { readonly [Key in Exclude<keyof D, keyof Known>]: never };
type CheckedColumns<C> = {
  readonly [Name in keyof C]: NoOtherKeys<C[Name], ColumnDeclaration> & {
    readonly [Key in 'default' | 'readsAs']?: ResultOf<C[Name]>;
  };
};
export type CheckedIndex<I extends Index> = I &
  NoInfer<{ readonly [At in keyof I]: NoOtherKeys<I[At], IndexDeclaration> }>;

type Keys<R> = R extends unknown ? keyof R : never;
type Stray<R, I extends Index, C> = Exclude<Keys<R>, keyof C | I[number]['name']>;

/** Rows may lack a column, or have fields of their own. Both at once is taken for a misspelling. */
export type Spelling<R, I extends Index, C> = [Stray<R, I, C>] extends [never]
  ? unknown
  : [Exclude<keyof C, Keys<R> | FieldlessColumn<C>>] extends [never]
    ? unknown
    : { 'the rows have no field for column': Exclude<keyof C, Keys<R> | FieldlessColumn<C>> };
type FieldlessColumn<C> = {
  [Name in keyof C]: C[Name] extends { type: 'RowStatus' } | { readsAs: unknown } ? Name : never;
}[keyof C];

/** What a set does to one row. `row` is your object; `before` and `after` are plain copies of its values. */
export type RowChange<R, Values, Changed, Created> =
  | { readonly action: 'create'; readonly after: Created }
  | {
      readonly action: 'update';
      readonly row: R;
      readonly before: Values;
      readonly after: Values;
      readonly changes: Changed;
    }
  | { readonly action: 'destroy'; readonly row: R; readonly before: Values };

export interface RowWriters<R, Values, Changed, Created> {
  /** Commits the changed columns of one row. If it throws, it must have changed nothing. */
  set?: (row: R, changes: Changed, call: Call) => unknown;
  /** Commits a row that a manager has made active. It has its index, its defaults and every required column. */
  create?: (row: Created, call: Call) => unknown;
  destroy?: (row: R, call: Call) => unknown;
  /** Runs before anything is committed. Throw an SnmpError to refuse the change. */
  test?: (change: RowChange<R, Values, Changed, Created>, call: Call) => unknown;
  /** Takes back a commit. Default: `set` with the old values, `destroy` for a create, `create` for a destroy. */
  undo?: (change: RowChange<R, Values, Changed, Created>, call: Call) => unknown;
  /** Runs last, whatever the outcome, if `test` passed. */
  cleanup?: (change: RowChange<R, Values, Changed, Created>, call: Call) => unknown;
}

/** What every kind of table declares besides its index and the source of its rows. */
export interface ColumnsDeclaration<I extends Index, C, R>
  extends ObjectOptions,
    RowWriters<NoInfer<R>, NoInfer<RowValues<I, C>>, NoInfer<Changes<C>>, NoInfer<NewRow<I, C>>> {
  readonly columns: C & NoInfer<CheckedColumns<C>>;
}

/** An array is named apart so that the compiler points at the wrong row, instead of explaining iterators. */
type Rows<R> = Awaitable<readonly R[] | Iterable<R> | AsyncIterable<R>>;

export interface TableDeclaration<I extends Index, C, R> extends ColumnsDeclaration<I, C, R> {
  readonly index: CheckedIndex<I>;
  /** All rows, in any order. */
  rows?: (call: Call) => Rows<R>;
  /** Milliseconds for which the result of `rows` is kept. Default: 1000. */
  readonly maxAge?: number;
  /** Instead of `maxAge`: calls `rows` in the background, this many milliseconds after the last call has ended. */
  readonly refresh?: number;
  /**
   * Instead of `rows`, for a table too big to load: the rows in index order, starting at `from` or before it. `from`
   * has the leading index fields that the request gives. `limit` is how many rows are worth returning.
   */
  cursor?: (from: NoInfer<Partial<IndexFields<I>>>, limit: number, call: Call) => Rows<R>;
  /** Milliseconds after which a row that a manager left unfinished is dropped. Default: five minutes. */
  readonly expireAfter?: number;
}
