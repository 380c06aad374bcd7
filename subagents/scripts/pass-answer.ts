// What pass and pass_persist scripts print. Lines are Latin-1, one character for each byte. Nothing here throws.

import type { TypedValue } from '../../sdk/index.js';
import { LIMITS } from './limits.js';
import type { Name } from './names.js';

export type Answer =
  | { readonly kind: 'none' }
  | { readonly kind: 'value'; readonly name: Name; readonly value: TypedValue }
  | { readonly kind: 'fault'; readonly fault: string };

const MAX_SUBID = 2 ** 32 - 1;
const MAX_SUBIDS = 128;

/** snmpd looks only at how the type's line begins, so `Counter32` is a counter and the order matters. */
const TYPES: readonly (readonly [word: string, read: (text: string) => TypedValue | undefined])[] = [
  ['string', (text) => ({ type: 'OctetString', value: Buffer.from(text.slice(0, LIMITS.valueBytes), 'latin1') })],
  ['integer64', (text) => ({ type: 'Opaque', value: wrappedInteger64(unsigned(text, 64)) })],
  ['integer', (text) => ({ type: 'Integer32', value: Number(BigInt.asIntN(32, unsigned(text, 32))) })],
  ['unsigned', (text) => ({ type: 'Gauge32', value: Number(unsigned(text, 32)) })],
  ['counter64', (text) => ({ type: 'Counter64', value: unsigned(text, 64) })],
  ['counter', (text) => ({ type: 'Counter32', value: Number(unsigned(text, 32)) })],
  ['octet', (text) => ({ type: 'OctetString', value: hexBytes(text) })],
  ['opaque', (text) => ({ type: 'Opaque', value: hexBytes(text) })],
  ['gauge', (text) => ({ type: 'Gauge32', value: Number(unsigned(text, 32)) })],
  ['objectid', objectId],
  ['timetick', (text) => ({ type: 'TimeTicks', value: Number(unsigned(text, 32)) })],
  ['ipaddress', ipAddress],
];

/** How many lines the answer to a get or getnext has, judged by its first. */
export function answerLength(first: string): 1 | 3 {
  return /^\.?\d/.test(first) ? 3 : 1;
}

/** Lines after the third are ignored. */
export function parseAnswer(lines: readonly string[]): Answer {
  const [first, type, text] = lines;
  if (first === undefined || first.startsWith('NONE') || lines.every((line) => line.trim() === '')) {
    return { kind: 'none' };
  }
  const name = leadingNumbers(first);
  if (!isOid(name)) return fault(`its first line, ${shown(first)}, is no OID; print one in dotted numbers`);
  if (type === undefined || text === undefined) return fault('it printed too little; print an OID, a type and a value');
  const [word, read] = TYPES.find(([each]) => type.slice(0, each.length).toLowerCase() === each) ?? [];
  if (!read) return fault(`${shown(type)} is no type; print one such as integer, gauge, counter or string`);
  const value = read(text.replace(/\r$/, ''));
  return value ? { kind: 'value', name, value } : fault(`${shown(text)} is no ${word}; print dotted numbers`);
}

const fault = (message: string): Answer => ({ kind: 'fault', fault: message });
const shown = (text: string) => JSON.stringify(text.slice(0, 40));

function leadingNumbers(text: string): number[] {
  const [dotted = ''] = /^\.?[\d.]{0,2000}/.exec(text) ?? [];
  const parts = dotted.replace(/^\./, '').split('.');
  const end = parts.indexOf('');
  return (end < 0 ? parts : parts.slice(0, end)).map(Number);
}

/** Whether BER can carry it. */
function isOid(name: Name): boolean {
  const [first = 0, second] = name;
  if (second === undefined || first > 2 || second > (first < 2 ? 39 : MAX_SUBID - 80)) return false;
  return name.length <= MAX_SUBIDS && name.every((subid) => subid <= MAX_SUBID);
}

function objectId(text: string): TypedValue | undefined {
  const name = leadingNumbers(text);
  // Scripts say zeroDotZero as 0, or as nothing.
  if (/^\.?0?\s*$/.test(text)) return { type: 'ObjectIdentifier', value: '0.0' };
  return isOid(name) ? { type: 'ObjectIdentifier', value: name.join('.') } : undefined;
}

function ipAddress(text: string): TypedValue | undefined {
  const octets = leadingNumbers(text);
  const isAddress = octets.length === 4 && octets.every((octet) => octet <= 255);
  return isAddress ? { type: 'IpAddress', value: octets.join('.') } : undefined;
}

/** As C's strtoull reads it: the leading digits or else 0, and the greatest value if they overflow. */
function unsigned(text: string, bits: number): bigint {
  const [, sign, digits = ''] = /^([+-]?)0*(\d{0,21})/.exec(text.trimStart()) ?? [];
  const size = BigInt(digits);
  return BigInt.asUintN(bits, size >= 2n ** 64n ? -1n : sign === '-' ? -size : size);
}

/** Numbers in hexadecimal with white space between them. Each gives one byte, its lowest. */
function hexBytes(text: string): Uint8Array {
  const bytes: number[] = [];
  for (const [, digits = ''] of text.matchAll(/\s*(?:0x)?([\da-f]+)/giy)) {
    if (bytes.push(Number.parseInt(digits.slice(-2), 16)) === LIMITS.valueBytes) break;
  }
  return Uint8Array.from(bytes);
}

/** SMIv2 has no such type. Net-SNMP puts a BER integer with a tag of its own into an Opaque. */
function wrappedInteger64(bits: bigint): Uint8Array {
  const value = BigInt.asIntN(64, bits);
  let length = 1;
  while (BigInt.asIntN(8 * length, value) !== value) length++;
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE(value);
  return Uint8Array.of(0x9f, 0x7a, length, ...bytes.subarray(8 - length));
}
