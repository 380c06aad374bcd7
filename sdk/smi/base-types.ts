import { isUtf8 } from 'node:buffer';
import { SnmpError } from './error-status.js';
import { formatOid, type Oid, parseOid } from './oid.js';
import { derive, formatSpans, inSpans, type Span, type Syntax, wrongKind } from './syntax.js';
import { ValueType } from './varbind.js';

// The types of RFC 2578 7.1.

export const INT32: Span = [-(2 ** 31), 2 ** 31 - 1];
export const UINT32: Span = [0, 2 ** 32 - 1];
export const ANY_SIZE: Span = [0, 65_535];

export function integer(type: ValueType, range: readonly Span[]): Syntax {
  return {
    type,
    highest: Math.max(...range.map((span) => span[1])),
    encode(value) {
      if (!Number.isInteger(value)) throw wrongKind('an integer', value);
      if (!inSpans(range, value as number)) throw new RangeError(`expected ${formatSpans(range)}, got ${value}`);
      return value as number;
    },
    decode(value) {
      if (!inSpans(range, value as number)) throw new SnmpError('wrongValue');
      return value;
    },
  };
}

/** Counter32 and TimeTicks count modulo 2^32. */
export function wrapping(type: ValueType): Syntax {
  const base = integer(type, [UINT32]);
  return { ...base, encode: (value) => base.encode(exceeds32Bits(value) ? value % 2 ** 32 : value) };
}

/** A Gauge32 stays at its maximum while the quantity is greater. */
export function latching(): Syntax {
  const base = integer(ValueType.Gauge32, [UINT32]);
  return { ...base, encode: (value) => base.encode(exceeds32Bits(value) ? UINT32[1] : value) };
}

function exceeds32Bits(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) > UINT32[1];
}

export const counter64: Syntax = {
  type: ValueType.Counter64,
  encode(value) {
    const count = Number.isSafeInteger(value) ? BigInt(value as number) : value;
    if (typeof count !== 'bigint') throw wrongKind('a bigint', value);
    if (count < 0n) throw new RangeError(`expected 0 or more, got ${count}`);
    return count > 0xffff_ffff_ffff_ffffn ? BigInt.asUintN(64, count) : count;
  },
  decode: (value) => value,
};

export function octets(type: ValueType, size: readonly Span[]): Syntax {
  const [only] = size;
  return {
    type,
    fixedSize: size.length === 1 && only?.[0] === only?.[1] ? only?.[0] : undefined,
    encode(value) {
      const bytes = typeof value === 'string' ? Buffer.from(value) : value;
      if (!(bytes instanceof Uint8Array)) throw wrongKind('a Uint8Array or a string', value);
      if (!inSpans(size, bytes.length))
        throw new RangeError(`expected ${formatSpans(size)} bytes, got ${bytes.length}`);
      return bytes;
    },
    decode(value) {
      if (!inSpans(size, (value as Uint8Array).length)) throw new SnmpError('wrongLength');
      return Buffer.from(value as Uint8Array);
    },
  };
}

export function text(size: readonly Span[]): Syntax {
  return derive<Buffer | string>(octets(ValueType.OctetString, size), {
    encode(value) {
      if (typeof value !== 'string') throw wrongKind('a string', value);
      return value;
    },
    decode(bytes) {
      if (!isUtf8(bytes as Buffer)) throw new SnmpError('wrongValue');
      return bytes.toString();
    },
  });
}

export const objectIdentifier: Syntax = {
  type: ValueType.ObjectIdentifier,
  encode(value) {
    if (typeof value !== 'string') throw wrongKind('an OID as a dotted string', value);
    return parseOid(value);
  },
  decode: (value) => formatOid(value as Oid) || '0.0',
};

export function enumeration(labels: Readonly<Record<string, number>>): Syntax {
  const numbers = new Map(Object.entries(labels));
  const names = new Map(Object.entries(labels).map(([label, number]) => [number, label]));
  return derive<number>(integer(ValueType.Integer, [INT32]), {
    encode: (label) => numberOf(numbers, label),
    decode(number) {
      if (!names.has(number)) throw new SnmpError('wrongValue');
      return names.get(number);
    },
  });
}

/** RFC 3417 8: bit 0 is the highest bit of the first octet. */
export function bits(labels: Readonly<Record<string, number>>): Syntax {
  const positions = new Map(Object.entries(labels));
  const count = Math.max(...positions.values()) + 1;
  const size = Math.ceil(count / 8);
  const isSet = (bytes: Uint8Array, bit: number) => (((bytes[bit >> 3] ?? 0) << (bit & 7)) & 0x80) !== 0;
  return derive<Uint8Array>(octets(ValueType.OctetString, [[0, size]]), {
    encode(value) {
      if (!Array.isArray(value) && !(value instanceof Set)) throw wrongKind('an array of labels', value);
      const bytes = new Uint8Array(size);
      for (const label of value) {
        const bit = numberOf(positions, label);
        bytes[bit >> 3] = (bytes[bit >> 3] as number) | (0x80 >> (bit & 7));
      }
      return bytes;
    },
    decode(bytes) {
      const named = [...positions.keys()].filter((label) => isSet(bytes, positions.get(label) as number));
      // Bits after the last named one are ignored on receipt; a gap between named ones has no meaning.
      const all = Array.from({ length: count }, (_, bit) => bit).filter((bit) => isSet(bytes, bit));
      if (all.length > named.length) throw new SnmpError('wrongValue');
      return named;
    },
  });
}

function numberOf(labels: ReadonlyMap<string, number>, label: unknown): number {
  const number = labels.get(label as string);
  if (number !== undefined) return number;
  const expected = `one of the labels ${[...labels.keys()].join(', ')}`;
  throw typeof label === 'string' ? new RangeError(`expected ${expected}`) : wrongKind(expected, label);
}
