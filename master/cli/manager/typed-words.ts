import { INT32, UINT32 } from '../../../sdk/smi/base-types.js';
import { ipAddress } from '../../../sdk/smi/conventions.js';
import { ValueType, type Varbind, type WireValue } from '../../../sdk/smi/varbind.js';
import { badArgument, octets, parsing } from '../../manager/arguments.js';
import { readOid } from '../../manager/oid-names.js';
import { OpaqueTag, opaqueFloat, opaqueInteger } from './opaque.js';

type Bounds = readonly [number | bigint, number | bigint];

const INT64: Bounds = [-(2n ** 63n), 2n ** 63n - 1n];
const UINT64: Bounds = [0n, 2n ** 64n - 1n];
const MAX_BIT = 65_535;

/** snmpset's type letters. No error quotes a value, which may be a secret. */
const TYPES = new Map<string, readonly [ValueType, (word: string) => WireValue]>([
  ['i', [ValueType.Integer, (word) => Number(integer(word, INT32))]],
  ['u', [ValueType.Gauge32, unsigned]],
  ['c', [ValueType.Counter32, unsigned]],
  ['t', [ValueType.TimeTicks, unsigned]],
  ['C', [ValueType.Counter64, (word) => integer(word, UINT64)]],
  ['a', [ValueType.IpAddress, readIpAddress]],
  ['o', [ValueType.ObjectIdentifier, readOid]],
  ['s', [ValueType.OctetString, (word) => Buffer.from(word)]],
  ['x', [ValueType.OctetString, (word) => octets('x', word)]],
  ['d', [ValueType.OctetString, (word) => Buffer.from(numbers(word, 255))]],
  ['b', [ValueType.OctetString, bits]],
  ['n', [ValueType.Null, () => null]],
  ['F', [ValueType.Opaque, (word) => opaqueFloat(real(word), 4)]],
  ['D', [ValueType.Opaque, (word) => opaqueFloat(real(word), 8)]],
  ['U', [ValueType.Opaque, (word) => opaqueInteger(OpaqueTag.UInt64, integer(word, UINT64))]],
  ['I', [ValueType.Opaque, (word) => opaqueInteger(OpaqueTag.Int64, integer(word, INT64))]],
]);

/** Reads OID TYPE VALUE, any number of times. */
export function readVarbinds(words: readonly string[]): Varbind[] {
  if (words.length % 3 !== 0) throw badArgument('arguments', 'each OID needs a type and a value');
  return Array.from({ length: words.length / 3 }, (_, i) => {
    const [oid = '', letter = '', word = ''] = words.slice(i * 3);
    const name = parsing('OID', () => readOid(oid));
    const [type, read] = TYPES.get(letter) ?? [];
    if (!type || !read) throw badArgument(oid, `choose its type from ${[...TYPES.keys()].join(', ')}`);
    return { name, type, value: parsing(oid, () => read(word)) };
  });
}

export function readIpAddress(word: string): Uint8Array {
  return ipAddress.encode(word) as Uint8Array;
}

function integer(word: string, [least, most]: Bounds): bigint {
  const value = /^([-+]?\d+|0x[\da-f]+)$/i.test(word) ? BigInt(word) : undefined;
  if (value !== undefined && value >= least && value <= most) return value;
  throw new RangeError(`expected a whole number from ${least} to ${most}`);
}

function unsigned(word: string): number {
  return Number(integer(word, UINT32));
}

function real(word: string): number {
  if (word.trim() === '' || Number.isNaN(Number(word))) throw new RangeError('expected a number');
  return Number(word);
}

function numbers(word: string, most: number): number[] {
  return (word.match(/[^\s,.]+/g) ?? []).map((part) => Number(integer(part, [0, most])));
}

function bits(word: string): Buffer {
  const positions = numbers(word, MAX_BIT);
  const bytes = Buffer.alloc((Math.max(-1, ...positions) >> 3) + 1);
  for (const bit of positions) bytes[bit >> 3] = (bytes[bit >> 3] as number) | (0x80 >> (bit & 7));
  return bytes;
}
