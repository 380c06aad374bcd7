import { INT32, UINT32 } from '../../smi/base-types.js';
import { inetAddressLengths } from '../../smi/conventions.js';
import { MAX_OID_LENGTH } from '../../smi/oid.js';
import type { Span } from '../../smi/syntax.js';
import type { RecordedIndexPart, RecordedSyntax, RecordedTable } from './recording.js';

const STRINGS: readonly string[] = ['OctetString', 'DisplayString', 'SnmpAdminString', 'PhysAddress'];
const FEWEST_SUBIDS: Readonly<Record<string, number>> = { IpAddress: 4, MacAddress: 6, DateAndTime: 9 };

/**
 * The syntax of an index object, without the values that no row can have: negative numbers, and strings that are
 * too long for an OID (RFC 2578 7.7). Checkers insist on these limits.
 */
export function indexSyntax(part: RecordedIndexPart, table: RecordedTable): RecordedSyntax {
  const { syntax, implied } = part;
  const { type, spans, labels } = syntax;
  if (type === 'Integer32' && labels) return { type, labels: someOf(labels, ([, number]) => number >= 0) };
  if (type === 'Integer32') {
    const reachable = spans?.filter(([, high]) => high >= 0) ?? [INT32];
    return reachable.length > 0 ? { type, spans: reachable.map(([low, high]) => [Math.max(low, 0), high]) } : syntax;
  }
  if (spans) return syntax;
  if (type === 'Unsigned32' || type === 'Gauge32') return { type, spans: [UINT32] };
  if (type === 'InetAddress') {
    return { type, spans: inetAddressLengths([[implied ? 1 : 0, MAX_OID_LENGTH]]).map((size): Span => [size, size]) };
  }
  if (!STRINGS.includes(type)) return syntax;

  const shortest = implied ? 1 : 0;
  const others = table.index.filter((other) => other !== part).reduce((sum, other) => sum + fewestSubids(other), 0);
  const room = MAX_OID_LENGTH - (table.oid.length + 2) - others - (implied ? 0 : 1);
  // A single size would mean that the length is left out of the index.
  return { type, spans: [[shortest, Math.max(room, shortest + 1)]] };
}

function someOf<T>(all: readonly T[], wanted: (each: T) => boolean): readonly T[] {
  return all.some(wanted) ? all.filter(wanted) : all;
}

function fewestSubids({ syntax: { type, spans }, implied }: RecordedIndexPart): number {
  if (!spans || !STRINGS.includes(type)) return FEWEST_SUBIDS[type] ?? 1;
  const shortest = Math.min(...spans.map(([low]) => low));
  return implied || spans.every(([, high]) => high === shortest) ? shortest : shortest + 1;
}
