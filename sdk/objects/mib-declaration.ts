import type { Result, SyntaxDeclaration, Value } from '../smi/declared-syntax.js';
import type { Reading, ScalarDeclaration } from './scalar.js';
import type { ColumnDeclarations, IndexDeclaration, Label, Row, TableDeclaration } from './table-declaration.js';

// What `agentxd mib types` writes. Users keep those modules, so these shapes can only gain optional keys.

interface Definition<Kind> {
  readonly kind: Kind;
  readonly name: string;
  readonly oid: string;
}

export interface MibScalar extends Definition<'scalar'>, SyntaxDeclaration {
  readonly writable?: boolean;
  readonly default?: unknown;
}

export interface MibTable extends Definition<'table'> {
  /** The number of its entry, if the MIB breaks the rule that this is 1. */
  readonly entry?: number;
  readonly index: readonly IndexDeclaration[];
  readonly columns: ColumnDeclarations;
}

export interface MibNotifiedObject extends SyntaxDeclaration {
  readonly name: string;
  readonly oid: string;
  /** For a column. */
  readonly index?: readonly IndexDeclaration[];
}

export interface MibNotification extends Definition<'notification'> {
  readonly objects: readonly MibNotifiedObject[];
}

// When every overload fails, the compiler explains only the last, unless the others take another number of arguments.
// These rest parameters give the overload that was not meant an impossible count, so the error is about the right one.
export type IfOid<Kind, Rest extends unknown[] = []> = unknown extends Kind ? Rest : [never, never, never];
export type IfDefinition<Target, Rest extends unknown[] = []> = [Target] extends [string]
  ? [never, never, never]
  : Rest;
/** A dotted string. `Kind` is inferred only from a definition, for IfOid. */
export type OidArgument<Kind> = string | { readonly kind: Kind };

/** The reason is the type, so that the compiler's message gives it. */
type Refused<Key extends string, Reason extends string> = { readonly [Each in Key]?: Reason };
type ReadOnly<D extends { name: string }> = Refused<
  'set' | 'test' | 'undo' | 'cleanup',
  `${D['name']} is read-only in its MIB`
>;
type Replaced<D, Keys> = Omit<D, keyof Keys> & Keys;
type Labels<D> = Extract<Label<D>, string>;
/** Has messages show the fields, and not the whole definition that they are derived from. */
type Flat<T> = T extends unknown ? { [Key in keyof T]: T[Key] } : never;

export type ScalarValue<S> = S extends MibScalar ? Value<S['type'], Labels<S>> : never;
export type ScalarReading<S> = S extends MibScalar ? Reading<S['type'], Labels<S>> : never;

type ScalarCallbacks<S extends MibScalar, Read> = Omit<
  ScalarDeclaration<S['type'], Labels<S>, Read>,
  keyof SyntaxDeclaration
>;
export type ScalarBinding<S, Read> = Pick<ScalarDeclaration<never, never, Read>, 'get'> &
  NoInfer<
    S extends MibScalar
      ? S extends { writable: true }
        ? Omit<ScalarCallbacks<S, Read>, 'get'>
        : Replaced<Omit<ScalarCallbacks<S, Read>, 'get'>, ReadOnly<S>>
      : never
  >;

export type IndexOf<T> = T extends MibTable ? T['index'] : never;
type ColumnsOf<T> = T extends MibTable ? T['columns'] : never;
export type ColumnName<T> = Extract<keyof ColumnsOf<T>, string>;
type NameOfColumn<T, Like> = { [Name in ColumnName<T>]: ColumnsOf<T>[Name] extends Like ? Name : never }[ColumnName<T>];
export type WritableName<T> = NameOfColumn<T, { writable: true }>;

/** The columns of `T` as a ColumnChoice leaves them. */
export type Chosen<T, Served extends ColumnName<T>, Writable, Optional> = {
  readonly [Name in Served]: (Name extends Writable ? ColumnsOf<T>[Name] : Omit<ColumnsOf<T>[Name], 'writable'>) &
    (Name extends Optional ? { optional: true } : unknown);
};

export interface ColumnChoice<Served = string, Writable = string, Optional = string> {
  /** The columns to serve. Default: all. */
  readonly columns?: readonly Served[];
  /** The columns that managers may set, besides the RowStatus. Default: all that the MIB allows. */
  readonly writable?: readonly Writable[];
  /** Writable columns without a DEFVAL that a new row may lack. */
  readonly optional?: readonly Optional[];
}

type WritersRefused<T> = T extends MibTable
  ? ([WritableName<T>] extends [never] ? ReadOnly<T> : unknown) &
      ([NameOfColumn<T, { type: 'RowStatus' }>] extends [never]
        ? Refused<'create' | 'destroy', `${T['name']} has no RowStatus column in its MIB`>
        : unknown)
  : never;

/** `D` with only the writers that the MIB allows `T`. */
export type WithWriters<T, D> = Replaced<D, WritersRefused<T>>;

export type TableBinding<T, C, R> = NoInfer<WritersRefused<T>> &
  Omit<TableDeclaration<NoInfer<IndexOf<T>>, NoInfer<C>, R>, 'index' | 'columns'>;

type IndexParts<O> = O extends { index: readonly (infer Part extends IndexDeclaration)[] } ? Part : never;
type Fields<Part extends IndexDeclaration> = {
  readonly [Each in Part as Each['name']]: Result<Each['type'], Label<Each>>;
};

/** The value of each object, and the index fields of those that are columns. */
export type NotifiedValues<N> = N extends MibNotification
  ? [N['objects'][number]] extends [never]
    ? Readonly<Record<string, never>>
    : Flat<Fields<N['objects'][number]> & Fields<IndexParts<N['objects'][number]>>>
  : never;

export type MibRow<T, C> = Flat<Row<IndexOf<T>, C>>;

/**
 * A row of a table in a generated module.
 *
 * @example
 * const ports = new Map<number, RowOf<typeof mib.ifTable>>();
 */
export type RowOf<T extends MibTable> = {
  -readonly [Name in keyof MibRow<T, T['columns']>]: MibRow<T, T['columns']>[Name];
};
