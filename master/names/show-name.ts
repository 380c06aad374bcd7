import type { MibSyntax } from '../../sdk/mib/model.js';
import { formatOid, type Oid } from '../../sdk/smi/oid.js';
import { qualified } from './definition.js';
import { addressType, type IndexValue, instanceOf, quoteFor } from './instance.js';
import type { NameTree } from './name-tree.js';

export interface NameStyle {
  /** As for -O. `s`: without the module. `f`: every name from the root down. */
  readonly form?: string | undefined;
  readonly numericIndexes?: boolean;
}

/** An OID as Net-SNMP prints it. */
export function showName(oid: Oid, tree: NameTree, { form, numericIndexes }: NameStyle = {}): string {
  const path = tree.along(oid);
  const nearest = path.at(-1);
  if (!nearest) return formatOid(oid);
  const spelt = () => nearest.oid.map((arc, i) => `.${path.find((each) => each.oid.length === i + 1)?.name ?? arc}`);
  const name = form === 'f' ? spelt().join('') : form === 's' ? nearest.name : qualified(nearest);
  const instance = nearest.syntax && !numericIndexes && instanceOf(oid, tree);
  if (!instance) return [name, ...oid.slice(nearest.oid.length)].join('.');
  const { values, rest } = instance;
  return [name, ...values.map((value, i) => indexText(value, values[i - 1])), ...rest].join('.');
}

export function labelOf({ labels }: MibSyntax, value: number | undefined): string | undefined {
  for (const [label, number] of labels ?? []) if (number === value) return label;
  return undefined;
}

function indexText({ part, arcs }: IndexValue, before: IndexValue | undefined): string {
  if (part.syntax.base === 'Integer32') return labelOf(part.syntax, arcs[0]) ?? formatOid(arcs);
  if (part.syntax.base !== 'OctetString') return formatOid(arcs);
  const quote = quoteFor(part);
  const bytes = quote === '"' ? arcs.slice(1) : arcs;
  const characters = bytes.map((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '.'));
  return quote + (addressText(addressType(part, before), bytes) ?? characters.join('')) + quote;
}

/** RFC 4001 3: ipv4(1), ipv6(2), and the same with a zone as 3 and 4. */
function addressText(type: number | undefined, bytes: Oid): string | undefined {
  if (!type || type > 4 || bytes.some((byte) => byte > 255)) return undefined;
  const size = type % 2 === 1 ? 4 : 16;
  if (bytes.length !== size + (type > 2 ? 4 : 0)) return undefined;
  const address = bytes.slice(0, size);
  const text = size === 4 ? address.join('.') : address.map((byte) => byte.toString(16).padStart(2, '0')).join(':');
  return type > 2 ? `${text}%${Buffer.from(bytes).readUInt32BE(size)}` : text;
}
