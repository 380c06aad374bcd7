import type { Span } from '../smi/syntax.js';
import type { Token } from './lexer.js';
import type { Source } from './source.js';

// A module as it is written: no name has been looked up yet.

export interface Name {
  readonly text: string;
  readonly at: number;
  /** In `MODULE.name`. */
  readonly module?: string;
}

/** One part of an OID value: `name`, `name(3)` or `3`. */
export interface Arc {
  readonly at: number;
  readonly name?: Name;
  readonly number?: number;
}

export interface WrittenSyntax {
  /** A type's name, or `INTEGER`, `OCTET STRING`, `OBJECT IDENTIFIER`, `BITS`, `SEQUENCE`, `SEQUENCE OF` or `CHOICE`. */
  readonly type: Name;
  /** In `[APPLICATION 1] IMPLICIT INTEGER`. */
  readonly application?: number;
  readonly range?: readonly Span[];
  readonly size?: readonly Span[];
  readonly labels?: ReadonlyMap<string, number>;
}

export interface WrittenIndex {
  readonly name: Name;
  readonly implied: boolean;
}

/** The clauses that a macro may have, as far as they matter here. */
export interface Clauses {
  syntax?: WrittenSyntax;
  access?: Name;
  status?: string;
  description?: string;
  reference?: string;
  units?: string;
  displayHint?: string;
  index?: readonly WrittenIndex[];
  augments?: Name;
  objects?: readonly Name[];
  /** What is between the outer braces. Only the syntax can say what it means. */
  defval?: readonly Token[];
  enterprise?: readonly Arc[];
}

export interface ValueDefinition extends Clauses {
  readonly name: Name;
  /** `OBJECT IDENTIFIER` for a plain assignment, and `implicit` for a `name(3)` within another's OID. */
  readonly macro: string;
  /** Absent if it could not be read. */
  readonly arcs?: readonly Arc[];
  readonly trapNumber?: number;
}

export interface TypeDefinition extends Clauses {
  readonly name: Name;
}

export interface WrittenModule {
  readonly name: string;
  readonly source: Source;
  /** From each symbol to the name of its module. */
  readonly imports: Map<string, Name>;
  readonly values: ValueDefinition[];
  readonly types: TypeDefinition[];
}
