import { appended } from '../smi/appended.js';
import { MAX_OID_LENGTH, type Oid } from '../smi/oid.js';
import { ValueType, type Varbind, type WireValue } from '../smi/varbind.js';
import { NO_BOUND, type SearchRange } from './pdu.js';

export class MalformedPdu extends Error {}

/** The UInteger32 of SNMPv2's first edition, which Net-SNMP still sends for ASN_UINTEGER. Gauge32 has replaced it. */
const UINTEGER32 = 71;
const wide = new DataView(new ArrayBuffer(8));

/** Reads the encodings of RFC 2741 5 from one PDU. Octet strings are views of the PDU's bytes, not copies. */
export class FieldReader {
  readonly #bytes: Uint8Array;
  readonly #end: number;
  readonly #bigEndian: boolean;
  at: number;

  constructor(bytes: Uint8Array, start: number, end: number, bigEndian: boolean) {
    this.#bytes = bytes;
    this.at = start;
    this.#end = end;
    this.#bigEndian = bigEndian;
  }

  get done(): boolean {
    return this.at === this.#end;
  }

  /** Steps over `count` bytes and returns where they start. */
  skip(count: number): number {
    const start = this.at;
    if (count > this.#end - start) throw new MalformedPdu('the payload ends in the middle of a field');
    this.at = start + count;
    return start;
  }

  uint8(): number {
    return this.#bytes[this.skip(1)] as number;
  }

  uint16(): number {
    const first = this.uint8();
    const second = this.uint8();
    return this.#bigEndian ? (first << 8) | second : (second << 8) | first;
  }

  uint32(): number {
    return uint32At(this.#bytes, this.skip(4), this.#bigEndian);
  }

  oid(): Oid {
    const bytes = this.#bytes;
    const header = this.skip(4);
    const count = bytes[header] as number;
    const prefix = bytes[header + 1] as number;
    const implied = prefix === 0 ? 0 : 5;
    if (count + implied === 0) return NO_BOUND;
    if (count + implied > MAX_OID_LENGTH) throw new MalformedPdu(`an OID has ${count + implied} sub-identifiers`);

    const oid = new Array<number>(count + implied);
    if (prefix !== 0) {
      oid[0] = 1;
      oid[1] = 3;
      oid[2] = 6;
      oid[3] = 1;
      oid[4] = prefix;
    }
    const first = this.skip(4 * count);
    for (let i = 0; i < count; i++) oid[implied + i] = uint32At(bytes, first + 4 * i, this.#bigEndian);
    return oid;
  }

  octets(): Uint8Array {
    const length = this.uint32();
    const start = this.skip(length + (-length & 3));
    return this.#bytes.subarray(start, start + length);
  }

  text(): string {
    const { buffer, byteOffset, length } = this.octets();
    return Buffer.from(buffer, byteOffset, length).toString();
  }

  /** Reads to the end of the payload. */
  ranges(): SearchRange[] {
    let ranges: SearchRange[] = [];
    while (!this.done) {
      const include = this.#bytes[this.at + 2] !== 0;
      ranges = appended(ranges, { start: this.oid(), include, end: this.oid() });
    }
    return ranges;
  }

  /** Reads to the end of the payload. */
  varbinds(): Varbind[] {
    let varbinds: Varbind[] = [];
    while (!this.done) {
      const tag = this.uint16();
      const type = tag === UINTEGER32 ? ValueType.Gauge32 : (tag as ValueType);
      this.skip(2);
      const name = this.oid();
      varbinds = appended(varbinds, { name, type, value: this.#value(type) });
    }
    return varbinds;
  }

  #value(type: ValueType): WireValue {
    switch (type) {
      case ValueType.Integer:
        return this.uint32() | 0;
      case ValueType.Counter32:
      case ValueType.Gauge32:
      case ValueType.TimeTicks:
        return this.uint32();
      case ValueType.Counter64:
        wide.setUint32(this.#bigEndian ? 0 : 4, this.uint32());
        wide.setUint32(this.#bigEndian ? 4 : 0, this.uint32());
        return wide.getBigUint64(0);
      case ValueType.OctetString:
      case ValueType.IpAddress:
      case ValueType.Opaque:
        return this.octets();
      case ValueType.ObjectIdentifier:
        return this.oid();
      case ValueType.Null:
      case ValueType.NoSuchObject:
      case ValueType.NoSuchInstance:
      case ValueType.EndOfMibView:
        return null;
      default:
        throw new MalformedPdu(`${type} is not a type of value`);
    }
  }
}

export function uint32At(bytes: Uint8Array, at: number, bigEndian: boolean): number {
  const a = bytes[at] as number;
  const b = bytes[at + 1] as number;
  const c = bytes[at + 2] as number;
  const d = bytes[at + 3] as number;
  return (bigEndian ? (a << 24) | (b << 16) | (c << 8) | d : (d << 24) | (c << 16) | (b << 8) | a) >>> 0;
}
