import type { TypeName } from '../../smi/declared-syntax.js';
import type { Oid } from '../../smi/oid.js';
import type { Span } from '../../smi/syntax.js';
import type { WireValue } from '../../smi/varbind.js';

// What a subagent has declared, as plain data that can leave the process in which it ran.

export interface RecordedSyntax {
  readonly type: TypeName | 'RowStatus';
  /** Its `range` or its `size`. */
  readonly spans?: readonly Span[];
  /** Its `enum` or its `bits`. */
  readonly labels?: readonly (readonly [string, number])[];
}

/** A scalar, a column or a part of an index. */
export interface RecordedValue {
  readonly syntax: RecordedSyntax;
  readonly name?: string;
  readonly description?: string;
  readonly units?: string;
  readonly writable?: boolean | 'whileInactive';
  readonly default?: WireValue;
}

export interface RecordedColumn extends RecordedValue {
  readonly field: string;
  readonly id: number;
}

export interface RecordedIndexPart extends RecordedValue {
  readonly field: string;
  readonly implied: boolean;
  readonly oid?: Oid;
}

export interface RecordedScalar extends RecordedValue {
  readonly kind: 'scalar';
  readonly oid: Oid;
}

export interface RecordedTable {
  readonly kind: 'table';
  readonly oid: Oid;
  readonly name?: string;
  readonly description?: string;
  readonly index: readonly RecordedIndexPart[];
  readonly columns: readonly RecordedColumn[];
  /** The number of its entry, if a MIB gave it. */
  readonly entry?: number;
  /** The OID of the table whose rows it extends. */
  readonly augments?: Oid;
}

export type RecordedObject = RecordedScalar | RecordedTable;

export interface Recording {
  readonly name: string;
  /** In the order of their declaration. */
  readonly objects: readonly RecordedObject[];
  readonly subtrees: readonly Oid[];
  /** Whether any object was bound to a definition from a MIB. */
  readonly usesMib: boolean;
}
