import type { Call } from './call.js';
import type { SetVarbind } from './managed-object.js';
import type { Cells, ColumnDeclarations, ColumnsDeclaration, IndexDeclaration, Spelling } from './table-declaration.js';

/** Something that a subagent has declared. */
export interface Handle {
  /** Withdraws it. Everything is withdrawn anyway when the session closes. */
  dispose(): void;
}

declare const valueType: unique symbol;

export interface ScalarHandle<T> extends Handle {
  /** Only carries the type to `PendingSet.value`. */
  readonly [valueType]?: T;
}

export interface TableHandle<I extends readonly IndexDeclaration[], R> extends Handle {
  /** Says that the rows have changed, so that the next request loads them again. */
  invalidate(): void;
  /**
   * Declares a table that AUGMENTS this one: more columns of the same rows, under another OID.
   *
   * @example
   * ports.augment('1.3.6.1.4.1.32473.1.3', { columns: { alias: { id: 1, type: 'DisplayString' } } });
   */
  augment<const C extends ColumnDeclarations>(
    oid: string,
    declaration: ColumnsDeclaration<I, C, R> & NoInfer<Spelling<R, I, C> & Fits<R, C>>,
  ): Handle;
}

type Fits<R, C> = [R] extends [Cells<C> & object] ? unknown : { 'the rows do not fit these columns': C };

/** A set that has passed each object's own test and is not yet committed. */
export interface PendingSet {
  /** All that it assigns in this subagent. */
  readonly varbinds: readonly SetVarbind[];
  /** What it assigns to a scalar, if anything. */
  value<T>(scalar: ScalarHandle<T>): T | undefined;
}

export type SetHook = (set: PendingSet, call: Call) => unknown;
