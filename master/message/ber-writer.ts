import type { Oid } from '../../sdk/smi/oid.js';
import { ValueType, type Varbind } from '../../sdk/smi/varbind.js';
import { SEQUENCE } from './ber-reader.js';

const CAPACITY = 65_536;
const wide = new DataView(new ArrayBuffer(8));

/**
 * Writes BER from the end of a message to its start, so that each length is known when it is needed and nothing
 * is moved. Callers see to it that the message fits, with the sizes in ber-size.ts.
 */
export class BerWriter {
  readonly #bytes = Buffer.allocUnsafeSlow(CAPACITY);
  #at = CAPACITY;

  /** How much has been written. */
  get length(): number {
    return CAPACITY - this.#at;
  }

  /** Returns a copy of the message, and starts again. */
  take(): Buffer {
    const start = this.#at;
    this.#at = CAPACITY;
    if (start < 0) throw new RangeError(`a message outgrew ${CAPACITY} bytes`);
    const message = Buffer.allocUnsafe(CAPACITY - start);
    this.#bytes.copy(message, 0, start);
    return message;
  }

  /** Puts a tag and a length before all that was written since `length` was `mark`. */
  wrap(tag: number, mark: number): void {
    const bytes = this.#bytes;
    const length = this.length - mark;
    let at = this.#at;
    bytes[--at] = length;
    if (length > 0xff) bytes[--at] = length >> 8;
    if (length > 0x7f) bytes[--at] = length > 0xff ? 0x82 : 0x81;
    bytes[--at] = tag;
    this.#at = at;
  }

  integer(value: number, tag: number = ValueType.Integer): void {
    const mark = this.length;
    this.#digits(value);
    this.wrap(tag, mark);
  }

  octets(octets: Uint8Array, tag: number = ValueType.OctetString): void {
    const mark = this.length;
    this.#at -= octets.length;
    if (this.#at >= 0) this.#bytes.set(octets, this.#at);
    this.wrap(tag, mark);
  }

  oid(oid: Oid): void {
    const bytes = this.#bytes;
    const mark = this.length;
    let at = this.#at;
    for (let i = Math.max(oid.length - 1, 1); i > 0; i--) {
      let subid = i > 1 ? (oid[i] as number) : firstSubid(oid);
      bytes[--at] = subid & 0x7f;
      while (subid > 0x7f) {
        subid = Math.floor(subid / 128);
        bytes[--at] = subid | 0x80;
      }
    }
    this.#at = at;
    this.wrap(ValueType.ObjectIdentifier, mark);
  }

  varbinds(varbinds: readonly Varbind[]): void {
    const list = this.length;
    for (let i = varbinds.length - 1; i >= 0; i--) {
      const { name, type, value } = varbinds[i] as Varbind;
      const mark = this.length;
      if (typeof value === 'number') this.integer(value, type);
      else if (typeof value === 'bigint') this.#counter64(value);
      else if (value === null) this.wrap(type, mark);
      else if (type === ValueType.ObjectIdentifier) this.oid(value as Oid);
      else this.octets(value as Uint8Array, type);
      this.oid(name);
      this.wrap(SEQUENCE, mark);
    }
    this.wrap(SEQUENCE, list);
  }

  #counter64(value: bigint): void {
    const mark = this.length;
    wide.setBigUint64(0, value);
    const high = wide.getUint32(0);
    if (high !== 0) for (let i = 7; i >= 4; i--) this.#bytes[--this.#at] = wide.getUint8(i);
    this.#digits(high || wide.getUint32(4));
    this.wrap(ValueType.Counter64, mark);
  }

  /** Two's complement, in as few bytes as possible. */
  #digits(value: number): void {
    let rest = value;
    this.#bytes[--this.#at] = rest;
    while (rest > 0x7f || rest < -0x80) {
      rest = Math.floor(rest / 256);
      this.#bytes[--this.#at] = rest;
    }
  }
}

/** BER packs the first two sub-identifiers into one. An OID with fewer is padded with zeros. */
export function firstSubid(oid: Oid): number {
  return 40 * (oid[0] ?? 0) + (oid[1] ?? 0);
}
