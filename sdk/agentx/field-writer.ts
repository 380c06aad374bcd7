import type { Oid } from '../smi/oid.js';
import { ValueType, type Varbind } from '../smi/varbind.js';

const INITIAL_BYTES = 2048;
/** A buffer that grew past this is let go once it has been sent. */
const KEPT_BYTES = 256 * 1024;

/** Appends the encodings of RFC 2741 5 to a buffer that is used again and again. */
export class FieldWriter {
  #bytes = Buffer.allocUnsafeSlow(INITIAL_BYTES);
  #view = new DataView(this.#bytes.buffer);
  length = 0;
  littleEndian = true;

  /** Hands over what was written, and starts again. The bytes are good until the next write. */
  take(): Buffer {
    const written = this.#bytes.subarray(0, this.length);
    this.length = 0;
    if (this.#bytes.length > KEPT_BYTES) this.#resize(INITIAL_BYTES, 0);
    return written;
  }

  /** Four single bytes. */
  quad(a: number, b: number, c: number): void {
    const at = this.#claim(4);
    this.#view.setUint32(at, (a << 24) | (b << 16) | (c << 8));
  }

  pair(a: number, b: number): void {
    const at = this.#claim(4);
    this.#view.setUint16(at, a, this.littleEndian);
    this.#view.setUint16(at + 2, b, this.littleEndian);
  }

  uint32(value: number): void {
    this.patch(this.#claim(4), value);
  }

  patch(at: number, value: number): void {
    this.#view.setUint32(at, value, this.littleEndian);
  }

  oid(oid: Oid, include = false): void {
    const implied = impliedSubids(oid);
    this.quad(oid.length - implied, implied === 0 ? 0 : (oid[4] as number), include ? 1 : 0);
    let at = this.#claim(4 * (oid.length - implied));
    const view = this.#view;
    const { littleEndian } = this;
    for (let i = implied; i < oid.length; i++, at += 4) view.setUint32(at, oid[i] as number, littleEndian);
  }

  octets(octets: Uint8Array): void {
    this.uint32(octets.length);
    if (octets.length === 0) return;
    const at = this.#claim(octets.length + (-octets.length & 3));
    this.#view.setUint32(this.length - 4, 0);
    this.#bytes.set(octets, at);
  }

  text(text: string): void {
    this.octets(Buffer.from(text));
  }

  varbinds(varbinds: readonly Varbind[]): void {
    for (const { name, type, value } of varbinds) {
      this.pair(type, 0);
      this.oid(name);
      if (typeof value === 'number') this.uint32(value);
      else if (typeof value === 'bigint') this.#uint64(value);
      else if (type === ValueType.ObjectIdentifier) this.oid(value as Oid);
      else if (value !== null) this.octets(value as Uint8Array);
    }
  }

  #uint64(value: bigint): void {
    const at = this.#claim(8);
    this.#view.setBigUint64(at, value, this.littleEndian);
  }

  /** May replace the buffer, so call it before touching the view. */
  #claim(count: number): number {
    const at = this.length;
    this.length = at + count;
    if (this.length > this.#bytes.length) this.#resize(2 * this.length, at);
    return at;
  }

  #resize(size: number, used: number): void {
    const bytes = Buffer.allocUnsafeSlow(size);
    this.#bytes.copy(bytes, 0, 0, used);
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer);
  }
}

/** How many leading sub-identifiers the prefix field stands for. */
function impliedSubids(oid: Oid): number {
  // Net-SNMP takes an OID with a prefix and no sub-identifiers for the null OID.
  if (oid.length < 6 || oid[0] !== 1 || oid[1] !== 3 || oid[2] !== 6 || oid[3] !== 1) return 0;
  const prefix = oid[4] as number;
  return prefix > 0 && prefix < 256 ? 5 : 0;
}

export function oidBytes(oid: Oid): number {
  return 4 + 4 * (oid.length - impliedSubids(oid));
}
