import { SnmpError } from './error-status.js';
import type { ValueType, Varbind, WireValue } from './varbind.js';

/** `[lowest, highest]`, both included. */
export type Span = readonly [number, number];

/** Converts between an object's JavaScript values and SNMP's, checking them in both directions. */
export interface Syntax {
  readonly type: ValueType;
  /** Throws a TypeError for the wrong kind of value and a RangeError for one that the syntax excludes. */
  encode(value: unknown): WireValue;
  /** Throws an SnmpError: wrongLength or wrongValue. */
  decode(value: WireValue): unknown;
  /** The only length that a string may have, if there is just one. */
  readonly fixedSize?: number;
  /** The greatest value of an integer. */
  readonly highest?: number;
  /** For conventions in which a set depends on the present value. Returns what to store, or throws an SnmpError. */
  transition?(present: unknown, requested: unknown): unknown;
}

/** The value that a manager wants to set, in the order of checks of RFC 3416 4.2.5. */
export function decodeVarbind(syntax: Syntax, varbind: Varbind): unknown {
  if (varbind.type !== syntax.type) throw new SnmpError('wrongType');
  return syntax.decode(varbind.value);
}

/** A value that was read, in the form that `set` takes, and safe from a `set` that changes the original in place. */
export function keptValue(syntax: Syntax, value: unknown): unknown {
  if (value === undefined || value === null) return undefined;
  if (value instanceof Date) return new Date(value);
  try {
    return syntax.decode(syntax.encode(value));
  } catch {
    // A set may be the very thing that mends a bad value.
    return value;
  }
}

export function inSpans(spans: readonly Span[], value: number): boolean {
  for (const span of spans) {
    if (value >= span[0] && value <= span[1]) return true;
  }
  return false;
}

export function formatSpans(spans: readonly Span[]): string {
  return spans.map(([low, high]) => (low === high ? low : `${low} to ${high}`)).join(' or ');
}

/** Names the kind of value that came instead, and not the value, which may be a secret. */
export function wrongKind(expected: string, value: unknown): TypeError {
  const kind = value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
  const actual =
    typeof value === 'number' ? `the number ${value}` : value === undefined ? 'nothing' : `a value of type ${kind}`;
  return new TypeError(`expected ${expected}, got ${actual}`);
}

/** A syntax that is another one underneath. */
export function derive<Base>(
  base: Syntax,
  convert: { encode(value: unknown): Base; decode(value: Base): unknown },
): Syntax {
  return {
    ...base,
    encode: (value) => base.encode(convert.encode(value)),
    decode: (value) => convert.decode(base.decode(value) as Base),
  };
}
