import type { Oid } from '../smi/oid.js';
import type { Span } from '../smi/syntax.js';

/** The types of RFC 2578 7.1. Those of SMIv1 become these (RFC 3584 2.1.1). */
export type BaseType =
  | 'Integer32'
  | 'Unsigned32'
  | 'Gauge32'
  | 'Counter32'
  | 'Counter64'
  | 'TimeTicks'
  | 'OctetString'
  | 'ObjectIdentifier'
  | 'IpAddress'
  | 'Opaque'
  | 'Bits';

/** A syntax with all of its named types followed. Of each refinement, the one nearest to the object counts. */
export interface MibSyntax {
  readonly base: BaseType;
  /** The named types on the way to the base, nearest first, as `MODULE::Name`. */
  readonly conventions: readonly string[];
  readonly range?: readonly Span[];
  readonly size?: readonly Span[];
  /** Of an enumeration, or of BITS. */
  readonly labels?: ReadonlyMap<string, number>;
  readonly displayHint?: string;
}

/** A DEFVAL that fits its syntax: a number, a label, labels of BITS, the bytes of a string, or an OID. */
export type MibDefault =
  | { readonly number: bigint }
  | { readonly label: string }
  | { readonly bits: readonly string[] }
  | { readonly bytes: Uint8Array }
  | { readonly oid: Oid };

export type NodeKind =
  'node' | 'scalar' | 'table' | 'row' | 'column' | 'notification' | 'group' | 'compliance' | 'capabilities';
export type Access = 'not-accessible' | 'accessible-for-notify' | 'read-only' | 'read-write' | 'read-create';

export interface MibIndexPart {
  /** For SMIv1's `INDEX { INTEGER }`, which has no object, `index1` and so on. */
  readonly name: string;
  readonly oid?: Oid;
  readonly syntax: MibSyntax;
  readonly implied: boolean;
}

/** Another node, perhaps in another module. */
export interface MibReference {
  readonly module: string;
  readonly name: string;
  readonly oid: Oid;
}

/** A name with an OID. A part that could not be made out is absent, and has a diagnostic. */
export interface MibNode extends MibReference {
  readonly kind: NodeKind;
  readonly status?: string;
  readonly description?: string;
  readonly units?: string;
  /** For a scalar or a column. */
  readonly access?: Access;
  readonly syntax?: MibSyntax;
  readonly default?: MibDefault;
  /** For a row, unless it is in the form of RFC 1155, which has none. One that AUGMENTS another has that one's. */
  readonly index?: readonly MibIndexPart[];
  readonly augments?: MibReference;
  /** For a notification. */
  readonly objects?: readonly (MibReference & {
    readonly kind: NodeKind;
    readonly syntax: MibSyntax;
    readonly index?: readonly MibIndexPart[];
  })[];
}

export interface MibModule {
  readonly name: string;
  readonly description?: string;
  /** In the order of the file. */
  readonly nodes: readonly MibNode[];
}

export interface Diagnostic {
  /** With an error, something is left out. With a warning, the meaning was plain. */
  readonly severity: 'warning' | 'error';
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly message: string;
}

export interface Compilation {
  readonly modules: readonly MibModule[];
  /** In the order of the file, and then those of other files that it depends on. */
  readonly diagnostics: readonly Diagnostic[];
  /** Whether every name has its OID. There may still be errors, about a syntax or an index for instance. */
  readonly hasAllOids: boolean;
}
