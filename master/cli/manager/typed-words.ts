import type { BaseType, MibSyntax } from '../../../sdk/mib/model.js';
import { INT32, UINT32 } from '../../../sdk/smi/base-types.js';
import { ipAddress } from '../../../sdk/smi/conventions.js';
import { ValueType, type Varbind, type WireValue } from '../../../sdk/smi/varbind.js';
import { badArgument, octets, parsing } from '../../manager/arguments.js';
import { readOid } from '../../manager/oid-names.js';
import type { Mibs } from './mibs.js';
import { OpaqueTag, opaqueFloat, opaqueInteger } from './opaque.js';

type Bounds = readonly [number | bigint, number | bigint];

const INT64: Bounds = [-(2n ** 63n), 2n ** 63n - 1n];
const UINT64: Bounds = [0n, 2n ** 64n - 1n];
const MAX_BIT = 65_535;

/** snmpset's type letters. No error quotes a value, which may be a secret. */
const TYPES = new Map<string, readonly [ValueType, (word: string, mibs: Mibs) => WireValue]>([
  ['i', [ValueType.Integer, (word) => Number(integer(word, INT32))]],
  ['u', [ValueType.Gauge32, unsigned]],
  ['c', [ValueType.Counter32, unsigned]],
  ['t', [ValueType.TimeTicks, unsigned]],
  ['C', [ValueType.Counter64, (word) => integer(word, UINT64)]],
  ['a', [ValueType.IpAddress, readIpAddress]],
  ['o', [ValueType.ObjectIdentifier, (word, mibs) => readOid(word, mibs)]],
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

const LETTERS: Readonly<Partial<Record<BaseType, string>>> = {
  Integer32: 'i',
  Unsigned32: 'u',
  Gauge32: 'u',
  Counter32: 'c',
  Counter64: 'C',
  TimeTicks: 't',
  ObjectIdentifier: 'o',
  IpAddress: 'a',
  Bits: 'b',
};

/** Reads OID TYPE VALUE, any number of times. */
export function readVarbinds(words: readonly string[], mibs: Mibs): Varbind[] {
  if (words.length % 3 !== 0) throw badArgument('arguments', 'each OID needs a type and a value');
  return Array.from({ length: words.length / 3 }, (_, i) => {
    const [oid = '', given = '', word = ''] = words.slice(i * 3);
    const name = mibs.read('OID', oid);
    const syntax = mibs.objectAt(name)?.syntax;
    const letter = given === '=' ? parsing(oid, () => letterFor(syntax)) : given;
    const [type, read] = TYPES.get(letter) ?? [];
    if (!type || !read) throw badArgument(oid, `choose its type from ${[...TYPES.keys()].join(', ')}, =`);
    return { name, type, value: parsing(oid, () => read(withoutLabels(word, letter, syntax), mibs)) };
  });
}

function letterFor(syntax: MibSyntax | undefined): string {
  if (!syntax) throw new RangeError('no MIB that is loaded gives its type; write a letter in place of =');
  const isText = syntax.base === 'OctetString' && /^(\d*[at])?$/.test(syntax.displayHint ?? '');
  const letter = isText ? 's' : LETTERS[syntax.base];
  // Text such as 0:1b:2c would otherwise be sent as its characters.
  if (!letter) throw new RangeError('it is neither text nor a number; write x or d in place of =, and give its bytes');
  return letter;
}

/** Puts numbers in place of the labels of an enumeration or of BITS. */
function withoutLabels(word: string, letter: string, syntax: MibSyntax | undefined): string {
  const labels = syntax && letter === LETTERS[syntax.base] ? syntax.labels : undefined;
  if (!labels) return word;
  return word.replace(/(?<![^\s,])[a-z][^\s,]*/gi, (label) => {
    if (!labels.has(label)) throw new RangeError(`expected a number or one of ${[...labels.keys()].join(', ')}`);
    return `${labels.get(label)}`;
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
