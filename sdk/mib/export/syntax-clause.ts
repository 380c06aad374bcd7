import type { Oid } from '../../smi/oid.js';
import type { Span } from '../../smi/syntax.js';
import type { WireValue } from '../../smi/varbind.js';
import { camelCase, Descriptors, isDescriptor, KEYWORDS } from './descriptors.js';
import type { RecordedSyntax } from './recording.js';

type Type = RecordedSyntax['type'];

const SMI = 'SNMPv2-SMI';
const TC = 'SNMPv2-TC';
const INET = 'INET-ADDRESS-MIB';

/** The module that a type is imported from, or else how ASN.1 spells it; and whether its spans are sizes. */
const TYPES: Record<Type, { readonly from?: string; readonly spelling?: string; readonly sized?: true }> = {
  Integer32: { from: SMI },
  Unsigned32: { from: SMI },
  Gauge32: { from: SMI },
  Counter32: { from: SMI },
  Counter64: { from: SMI },
  TimeTicks: { from: SMI },
  IpAddress: { from: SMI },
  Opaque: { from: SMI, sized: true },
  OctetString: { spelling: 'OCTET STRING', sized: true },
  ObjectIdentifier: { spelling: 'OBJECT IDENTIFIER' },
  Bits: { spelling: 'BITS' },
  DisplayString: { from: TC, sized: true },
  PhysAddress: { from: TC, sized: true },
  MacAddress: { from: TC },
  TruthValue: { from: TC },
  DateAndTime: { from: TC },
  TimeStamp: { from: TC },
  TimeInterval: { from: TC },
  TestAndIncr: { from: TC },
  StorageType: { from: TC },
  RowStatus: { from: TC },
  SnmpAdminString: { from: 'SNMP-FRAMEWORK-MIB', sized: true },
  InetAddressType: { from: INET },
  InetAddress: { from: INET, sized: true },
};

/** The labels of the conventions that can have a default, by number. */
const CONVENTION_LABELS: Partial<Record<Type, Readonly<Record<number, string>>>> = {
  TruthValue: { 1: 'true', 2: 'false' },
  StorageType: { 1: 'other', 2: 'volatile', 3: 'nonVolatile', 4: 'permanent', 5: 'readOnly' },
  InetAddressType: { 0: 'unknown', 1: 'ipv4', 2: 'ipv6', 3: 'ipv4z', 4: 'ipv6z', 16: 'dns' },
};

const isEnumeration = ({ type, labels }: RecordedSyntax) => type === 'Integer32' && labels !== undefined;

/** Without refinements, as a SEQUENCE wants it (RFC 2578 7.1.12). */
export function typeName(syntax: RecordedSyntax): string {
  return isEnumeration(syntax) ? 'INTEGER' : (TYPES[syntax.type].spelling ?? syntax.type);
}

export function moduleOfType(syntax: RecordedSyntax): string | undefined {
  return isEnumeration(syntax) ? undefined : TYPES[syntax.type].from;
}

export function syntaxLines(syntax: RecordedSyntax): string[] {
  const start = `SYNTAX      ${typeName(syntax)}`;
  if (syntax.labels) {
    const labels = [...labelsOf(syntax)].map(([number, label]) => `${label}(${number})`);
    return braced(start, labels);
  }
  if (!syntax.spans) return [start];
  const spans = disjoint(syntax.spans)
    .map(([low, high]) => (low === high ? low : `${low}..${high}`))
    .join(' | ');
  return [TYPES[syntax.type].sized ? `${start} (SIZE (${spans}))` : `${start} (${spans})`];
}

/** A list in braces, on one line if it fits. */
export function braced(start: string, items: readonly string[]): string[] {
  const line = `${start} { ${items.join(', ')} }`;
  if (line.length <= 72) return [line];
  return [`${start} {`, ...items.map((item, i) => `    ${item}${i < items.length - 1 ? ',' : ''}`), '}'];
}

/** Valid and distinct labels, in the order of their numbers. Those that were valid already have the first choice. */
export function labelsOf({ labels = [] }: RecordedSyntax): Map<number, string> {
  const names = new Descriptors();
  const ordered = [...labels].sort(([a, m], [b, n]) => Number(isDescriptor(b)) - Number(isDescriptor(a)) || m - n);
  const named = ordered.map(([label, number]) => {
    const mark = String(number).replace('-', 'Minus');
    const stem = camelCase(label, 'value');
    const wanted = stem === 'value' && label !== stem ? stem + mark : stem;
    return [number, names.claim(KEYWORDS.includes(wanted) ? `${wanted}Value` : wanted, mark)] as const;
  });
  return new Map(named.sort(([m], [n]) => m - n));
}

/** RFC 2578 11.1: ranges may not overlap. */
function disjoint(spans: readonly Span[]): Span[] {
  const merged: [number, number][] = [];
  for (const [low, high] of [...spans].sort(([a], [b]) => a - b)) {
    const last = merged.at(-1);
    if (last && low <= last[1]) last[1] = Math.max(last[1], high);
    else merged.push([low, high]);
  }
  return merged;
}

/** What goes in the braces of a DEFVAL (RFC 2578 7.9). An OID has to be given by a name. */
export function defaultText(syntax: RecordedSyntax, value: WireValue, nameOf: (oid: Oid) => string): string {
  const { type } = syntax;
  if (type === 'ObjectIdentifier') return nameOf(value as Oid);
  if (typeof value === 'number') return labelsOf(syntax).get(value) ?? CONVENTION_LABELS[type]?.[value] ?? `${value}`;
  const bytes = Buffer.from(value as Uint8Array);
  if (type === 'Bits') {
    const set = [...labelsOf(syntax)].filter(([bit]) => ((bytes[bit >> 3] ?? 0) << (bit & 7)) & 0x80);
    return set.length > 0 ? `{ ${set.map(([, label]) => label).join(', ')} }` : '{ }';
  }
  const text = bytes.toString('latin1');
  const isText = (type === 'DisplayString' || type === 'SnmpAdminString') && /^[ !#-[\]-~]*$/.test(text);
  return isText ? `"${text}"` : `'${bytes.toString('hex').toUpperCase()}'H`;
}
