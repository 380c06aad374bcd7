import { SnmpError } from './error-status.js';
import { compareOids, MAX_SUBID, type Oid, rootFault } from './oid.js';
import type { Syntax } from './syntax.js';
import { ValueType, type WireValue } from './varbind.js';

export interface IndexPart {
  readonly name: string;
  readonly syntax: Syntax;
  readonly implied: boolean;
}

export type Fields = Record<string, unknown>;

const NUMERIC: readonly ValueType[] = [ValueType.Integer, ValueType.Gauge32, ValueType.TimeTicks];
const SEQUENTIAL: readonly ValueType[] = [ValueType.OctetString, ValueType.IpAddress, ValueType.ObjectIdentifier];

/** Turns the index fields of a row into the end of its cells' names, and back (RFC 2578 7.7). */
export class TableIndex {
  readonly parts: readonly IndexPart[];

  constructor(parts: readonly IndexPart[]) {
    if (parts.length === 0) throw new TypeError('"index" needs at least one part');
    for (const part of parts) {
      const { name, syntax, implied } = part;
      const sequential = SEQUENTIAL.includes(syntax.type);
      if (!sequential && !NUMERIC.includes(syntax.type))
        throw new TypeError(`index "${name}" cannot be a counter or Opaque`);
      if (implied && (!sequential || syntax.fixedSize !== undefined || part !== parts.at(-1))) {
        throw new TypeError(`index "${name}" cannot be implied: only the last part can, and only if its length varies`);
      }
      if (parts.find((other) => other.name === name) !== part) throw new TypeError(`index "${name}" is named twice`);
    }
    this.parts = parts;
  }

  /** Throws as Syntax.encode does, naming the part. */
  encode(row: Fields): Oid {
    const subids: number[] = [];
    for (const part of this.parts) {
      try {
        appendPart(subids, part, part.syntax.encode(row[part.name]));
      } catch (error) {
        const Kind = error instanceof RangeError ? RangeError : TypeError;
        throw new Kind(`index "${part.name}": ${(error as Error).message}`, { cause: error });
      }
    }
    return subids;
  }

  /** The index fields, or undefined if no row could ever have this index. */
  decode(subids: Oid): Fields | undefined {
    const fields = this.leadingFields(subids);
    if (Object.keys(fields).length < this.parts.length) return undefined;
    // This also rules out surplus sub-identifiers, and second encodings of a value (a DateAndTime in another zone).
    return compareOids(this.encode(fields), subids) === 0 ? fields : undefined;
  }

  /** As many index fields as can be read. No row with lower fields than these comes after `subids`. */
  leadingFields(subids: Oid): Fields {
    const fields: Fields = {};
    const rest = [...subids];
    for (const part of this.parts) {
      const value = takePart(rest, part);
      if (value === undefined) break;
      try {
        const { highest = MAX_SUBID } = part.syntax;
        fields[part.name] = part.syntax.decode(typeof value === 'number' ? Math.min(value, highest) : value);
      } catch (error) {
        if (error instanceof SnmpError) break;
        throw error;
      }
    }
    return fields;
  }
}

function appendPart(subids: number[], { syntax, implied }: IndexPart, value: WireValue): void {
  if (typeof value === 'number') {
    if (value < 0) throw new RangeError(`an index cannot be negative, got ${value}`);
    subids.push(value);
    return;
  }
  const sequence = value as Uint8Array | Oid;
  if (implied && sequence.length === 0) throw new RangeError('an implied index cannot be empty');
  if (!implied && syntax.fixedSize === undefined) subids.push(sequence.length);
  for (const subid of sequence) subids.push(subid);
}

function takePart(rest: number[], { syntax, implied }: IndexPart): WireValue | undefined {
  if (rest.length === 0) return undefined;
  if (NUMERIC.includes(syntax.type)) return rest.shift();
  const length = implied ? rest.length : (syntax.fixedSize ?? (rest.shift() as number));
  if (length > rest.length) return undefined;
  const sequence = rest.splice(0, length);
  if (syntax.type === ValueType.ObjectIdentifier) return length === 0 || rootFault(sequence) ? undefined : sequence;
  return sequence.every((subid) => subid <= 0xff) ? Uint8Array.from(sequence) : undefined;
}
