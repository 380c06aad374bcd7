import type { MibIndexPart } from '../../sdk/mib/model.js';
import type { Oid } from '../../sdk/smi/oid.js';
import type { NameTree } from './name-tree.js';

/** The numbers that one object of an index takes up. */
export interface IndexValue {
  readonly part: MibIndexPart;
  readonly arcs: Oid;
}

export interface Instance {
  /** The parts of the index that are there in full. */
  readonly values: readonly IndexValue[];
  /** The part that comes after those, if the index has more. */
  readonly next: MibIndexPart | undefined;
  readonly rest: Oid;
}

/** Splits what follows the column (RFC 2578 7.7). Undefined if `oid` is not in a column of a known row. */
export function instanceOf(oid: Oid, tree: NameTree): Instance | undefined {
  const row = tree.along(oid).findLast(({ index }) => index);
  if (!row?.index || oid.length === row.oid.length) return undefined;
  const values: IndexValue[] = [];
  let rest = oid.slice(row.oid.length + 1);
  for (const part of row.index) {
    const length = lengthOf(part, rest);
    if (rest.length === 0 || length > rest.length) break;
    values.push({ part, arcs: rest.slice(0, length) });
    rest = rest.slice(length);
  }
  return { values, next: row.index[values.length], rest };
}

function lengthOf(part: MibIndexPart, arcs: Oid): number {
  const { base } = part.syntax;
  if (base === 'IpAddress') return 4;
  if (base !== 'OctetString' && base !== 'ObjectIdentifier' && base !== 'Bits') return 1;
  return part.implied ? arcs.length : (fixedSize(part) ?? 1 + (arcs[0] ?? 0));
}

export function fixedSize({ syntax: { size } }: MibIndexPart): number | undefined {
  const [least, most] = (size?.length === 1 && size[0]) || [];
  return least !== undefined && least === most ? Number(least) : undefined;
}

/** Net-SNMP's notation: double quotes stand for a length and the bytes, and single quotes for the bytes alone. */
export function quoteFor(part: MibIndexPart): string {
  return part.implied || fixedSize(part) !== undefined ? "'" : '"';
}

/** RFC 4001 4.1: the InetAddressType that says how to read `part`, if that is an InetAddress. */
export function addressType(part: MibIndexPart, before: IndexValue | undefined): number | undefined {
  const is = ({ syntax }: MibIndexPart, name: string) => syntax.conventions.includes(`INET-ADDRESS-MIB::${name}`);
  return before && is(part, 'InetAddress') && is(before.part, 'InetAddressType') ? before.arcs[0] : undefined;
}
