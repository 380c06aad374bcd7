import * as base from './base-types.js';
import * as conventions from './conventions.js';
import type { Span, Syntax } from './syntax.js';
import { ValueType } from './varbind.js';

/** For each type name, the value that callbacks are given. */
interface Values {
  Integer32: number;
  Unsigned32: number;
  Gauge32: number;
  Counter32: number;
  Counter64: bigint;
  TimeTicks: number;
  OctetString: Uint8Array;
  Opaque: Uint8Array;
  ObjectIdentifier: string;
  IpAddress: string;
  Bits: never;
  DisplayString: string;
  SnmpAdminString: string;
  TruthValue: boolean;
  MacAddress: string;
  PhysAddress: string;
  DateAndTime: Date;
  TimeStamp: Date;
  TimeInterval: number;
  TestAndIncr: number;
  StorageType: 'other' | 'volatile' | 'nonVolatile' | 'permanent' | 'readOnly';
  InetAddressType: 'unknown' | 'ipv4' | 'ipv6' | 'ipv4z' | 'ipv6z' | 'dns';
  InetAddress: string;
}

/** What callbacks may return besides. */
interface OtherForms {
  OctetString: string;
  TimeStamp: number;
}

export type TypeName = keyof Values;

/** The value that a callback is given for a type, and for the labels of its `enum` or `bits`. */
export type Value<Type extends TypeName, Label = never> = Type extends 'Bits'
  ? readonly Label[]
  : [Label] extends [never]
    ? Values[Type]
    : Label;

/** The value that a callback may return. */
export type Result<Type extends TypeName, Label = never> =
  Value<Type, Label> | (Type extends keyof OtherForms ? OtherForms[Type] : never);

/** An object's SYNTAX clause. */
export interface SyntaxDeclaration<Type extends TypeName = TypeName, Label extends string = string> {
  readonly type: Type;
  /** For Integer32, Unsigned32 and Gauge32: `[1, 64]`, or several such ranges. */
  readonly range?: Span | readonly Span[];
  /** For strings, in bytes: `6`, `[0, 32]`, or several such ranges. */
  readonly size?: number | Span | readonly Span[];
  /** For Integer32: `{ up: 1, down: 2 }`. Callbacks then deal in labels. */
  readonly enum?: Readonly<Record<Label, number>>;
  /** For Bits: `{ fan: 0, pump: 1 }`. Callbacks deal in arrays of labels. */
  readonly bits?: Readonly<Record<Label, number>>;
  /** Its UNITS in an exported MIB: `seconds`. */
  readonly units?: string;
}

type Refinement = 'range' | 'size' | 'enum' | 'bits';
const REFINEMENTS: readonly Refinement[] = ['range', 'size', 'enum', 'bits'];
export const SYNTAX_KEYS = ['type', 'units', ...REFINEMENTS];

/** Takes the refinements that a type allows, and thereby marks them as used. */
interface Refiner {
  spans(key: 'range' | 'size', widest: Span): readonly Span[];
  labels(key: 'enum' | 'bits', widest: Span): Record<string, number>;
  has(key: Refinement): boolean;
  masterStartedAt(): number;
}

const SHORT: Span = [0, 255];
const unsigned = (refine: Refiner) => base.integer(ValueType.Gauge32, refine.spans('range', base.UINT32));

const TYPES: Record<TypeName, (refine: Refiner) => Syntax> = {
  Integer32: (refine) =>
    refine.has('enum')
      ? base.enumeration(refine.labels('enum', base.INT32))
      : base.integer(ValueType.Integer, refine.spans('range', base.INT32)),
  Unsigned32: unsigned,
  Gauge32: (refine) => (refine.has('range') ? unsigned(refine) : base.latching()),
  Counter32: () => base.wrapping(ValueType.Counter32),
  Counter64: () => base.counter64,
  TimeTicks: () => base.wrapping(ValueType.TimeTicks),
  OctetString: (refine) => base.octets(ValueType.OctetString, refine.spans('size', base.ANY_SIZE)),
  Opaque: (refine) => base.octets(ValueType.Opaque, refine.spans('size', base.ANY_SIZE)),
  ObjectIdentifier: () => base.objectIdentifier,
  IpAddress: () => conventions.ipAddress,
  Bits: (refine) => base.bits(refine.labels('bits', base.ANY_SIZE)),
  DisplayString: (refine) => base.text(refine.spans('size', SHORT)),
  SnmpAdminString: (refine) => base.text(refine.spans('size', SHORT)),
  TruthValue: () => conventions.truthValue,
  MacAddress: () => conventions.hardwareAddress([[6, 6]]),
  PhysAddress: (refine) => conventions.hardwareAddress(refine.spans('size', base.ANY_SIZE)),
  DateAndTime: () => conventions.dateAndTime,
  TimeStamp: (refine) => conventions.timeStamp(refine.masterStartedAt),
  TimeInterval: (refine) => base.integer(ValueType.Integer, refine.spans('range', [0, base.INT32[1]])),
  TestAndIncr: () => conventions.testAndIncr,
  StorageType: () => conventions.storageType,
  InetAddressType: () => conventions.inetAddressType,
  InetAddress: (refine) => conventions.inetAddress(refine.spans('size', SHORT)),
};

/** Throws a TypeError for a declaration that makes no sense, since JavaScript authors have no compiler to tell them. */
export function compileSyntax(declaration: SyntaxDeclaration, masterStartedAt: () => number): Syntax {
  const { type } = declaration;
  if (!Object.hasOwn(TYPES, type)) {
    throw new TypeError(`type ${JSON.stringify(type)} is unknown; use one of ${Object.keys(TYPES).join(', ')}`);
  }
  const unused = new Set(REFINEMENTS.filter((key) => declaration[key] !== undefined));
  const syntax = TYPES[type]({
    masterStartedAt,
    has: (key) => unused.has(key),
    spans: (key, widest) => (unused.delete(key) ? checkedSpans(key, declaration[key], widest) : [widest]),
    labels(key, widest) {
      unused.delete(key);
      return checkedLabels(key, declaration[key], widest);
    },
  });
  if (unused.size > 0) throw new TypeError(`"${[...unused][0]}" does not apply to this ${type}`);
  return syntax;
}

/** A `range` or `size` that has been checked, in whichever form it was written. */
export function declaredSpans(declared: SyntaxDeclaration['size']): readonly Span[] | undefined {
  if (declared === undefined) return undefined;
  if (typeof declared === 'number') return [[declared, declared]];
  return Array.isArray(declared[0]) ? (declared as readonly Span[]) : [declared as Span];
}

const within = (value: unknown, [low, high]: Span) =>
  Number.isInteger(value) && (value as number) >= low && (value as number) <= high;

function checkedSpans(key: string, declared: unknown, widest: Span): readonly Span[] {
  const list = key === 'size' && typeof declared === 'number' ? [declared, declared] : declared;
  const spans: unknown[] = Array.isArray(list) && Array.isArray(list[0]) ? list : [list];
  const isSpan = (span: unknown): span is Span =>
    Array.isArray(span) && span.length === 2 && within(span[0], widest) && within(span[1], [span[0], widest[1]]);
  if (!spans.every(isSpan)) throw new TypeError(`"${key}" must be [lowest, highest], within [${widest.join(', ')}]`);
  return spans;
}

function checkedLabels(
  key: string,
  declared: Record<string, number> | undefined,
  widest: Span,
): Record<string, number> {
  const numbers = Object.values(declared ?? {});
  if (!declared || numbers.length === 0 || !numbers.every((number) => within(number, widest))) {
    throw new TypeError(`"${key}" must map labels to integers within [${widest.join(', ')}]`);
  }
  if (new Set(numbers).size < numbers.length) throw new TypeError(`"${key}" gives one number to two labels`);
  return declared;
}
