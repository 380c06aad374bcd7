import { appended } from '../../sdk/smi/appended.js';
import { MAX_OID_LENGTH, MAX_SUBID, type Oid } from '../../sdk/smi/oid.js';
import { ValueType, type Varbind, type WireValue } from '../../sdk/smi/varbind.js';

export const SEQUENCE = 0x30;

/** Not an Error: a flood of bad datagrams should not pay for stack traces. */
export class MalformedMessage {
  readonly cause: string;

  constructor(cause: string) {
    this.cause = cause;
  }
}

/** Reads the BER of RFC 3417 8. Strings are views of the message, not copies. Throws MalformedMessage. */
export class BerReader {
  readonly bytes: Buffer;
  #at = 0;
  /** The end of the innermost sequence that has been entered. */
  #end: number;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
    this.#end = bytes.length;
  }

  get done(): boolean {
    return this.#at === this.#end;
  }

  peekTag(): number {
    if (this.done) throw new MalformedMessage('a field is missing');
    return this.bytes[this.#at] as number;
  }

  /** Returns what `leave` needs. */
  enter(tag: number): number {
    const outer = this.#end;
    this.#end = this.#header(tag);
    return outer;
  }

  /** Enters a sequence that has to be the last thing in its own, and so is never left. */
  enterLast(tag: number): void {
    if (this.enter(tag) !== this.#end) throw new MalformedMessage('there are bytes after the end');
  }

  leave(outer: number): void {
    if (!this.done) throw new MalformedMessage('a sequence has surplus fields');
    this.#end = outer;
  }

  integer(lowest = -(2 ** 31), highest = 2 ** 31 - 1): number {
    return this.#number(ValueType.Integer, true, lowest, highest);
  }

  octets(tag: number = ValueType.OctetString): Buffer {
    const end = this.#header(tag);
    const octets = this.bytes.subarray(this.#at, end);
    this.#at = end;
    return octets;
  }

  /** A field whole, with its tag and length, to be read later. */
  field(tag: number): Buffer {
    const start = this.#at;
    this.#at = this.#header(tag);
    return this.bytes.subarray(start, this.#at);
  }

  /** An octet string with one character for each byte, to look things up by. */
  octetsAsKey(): string {
    const end = this.#header(ValueType.OctetString);
    const key = this.bytes.toString('latin1', this.#at, end);
    this.#at = end;
    return key;
  }

  oid(): Oid {
    const end = this.#header(ValueType.ObjectIdentifier);
    const bytes = this.bytes;
    // Some managers start a walk with an OID of no bytes.
    if (this.#at === end) return [0, 0];
    let count = 1;
    for (let at = this.#at; at < end; at++) count += ((bytes[at] as number) >> 7) ^ 1;
    if (count > MAX_OID_LENGTH) throw new MalformedMessage('an OID is too long');
    if ((bytes[end - 1] as number) > 0x7f) throw new MalformedMessage('an OID is cut short');

    const oid = new Array<number>(count);
    for (let i = 1, at = this.#at; i < count; i++) {
      let byte = bytes[at++] as number;
      if (byte === 0x80) throw new MalformedMessage('a sub-identifier is padded');
      let subid = byte & 0x7f;
      while (byte > 0x7f) {
        byte = bytes[at++] as number;
        subid = subid * 128 + (byte & 0x7f);
      }
      if (i === 1) {
        oid[0] = subid < 40 ? 0 : subid < 80 ? 1 : 2;
        subid -= 40 * oid[0];
      }
      if (subid > MAX_SUBID) throw new MalformedMessage('a sub-identifier is too large');
      oid[i] = subid;
    }
    this.#at = end;
    return oid;
  }

  /** A varbind list, which is the last field of every PDU. */
  varbinds(): Varbind[] {
    this.enterLast(SEQUENCE);
    let varbinds: Varbind[] = [];
    while (!this.done) {
      const list = this.enter(SEQUENCE);
      const name = this.oid();
      const type = this.peekTag() as ValueType;
      varbinds = appended(varbinds, { name, type, value: this.value(type) });
      this.leave(list);
    }
    return varbinds;
  }

  value(type: ValueType): WireValue {
    switch (type) {
      case ValueType.Null:
      case ValueType.NoSuchObject:
      case ValueType.NoSuchInstance:
      case ValueType.EndOfMibView:
        if (this.#header(type) !== this.#at) throw new MalformedMessage('a NULL has contents');
        return null;
      case ValueType.Integer:
        return this.integer();
      // Unsigned values are often sent without the leading zero that keeps them positive.
      case ValueType.Counter32:
      case ValueType.Gauge32:
      case ValueType.TimeTicks:
        return this.#number(type, false, 0, 2 ** 32 - 1);
      case ValueType.Counter64:
        return this.#counter64();
      case ValueType.OctetString:
      case ValueType.IpAddress:
      case ValueType.Opaque:
        return this.octets(type);
      case ValueType.ObjectIdentifier:
        return this.oid();
      default:
        throw new MalformedMessage(`${type} is not a type of value`);
    }
  }

  #number(tag: number, signed: boolean, lowest: number, highest: number): number {
    const end = this.#header(tag);
    if (this.#at === end) throw new MalformedMessage('an integer has no contents');
    let value = this.bytes[this.#at++] as number;
    if (signed && value > 0x7f) value -= 256;
    while (this.#at < end) value = value * 256 + (this.bytes[this.#at++] as number);
    if (value < lowest || value > highest) throw new MalformedMessage('an integer is out of range');
    return value;
  }

  #counter64(): bigint {
    const octets = this.octets(ValueType.Counter64);
    const fits = octets.length > 0 && (octets.length <= 8 || (octets.length === 9 && octets[0] === 0));
    if (!fits) throw new MalformedMessage('a Counter64 is out of range');
    return BigInt(`0x${octets.toString('hex')}`);
  }

  /** Steps over a tag and a length, and returns where the contents end. */
  #header(tag: number): number {
    const bytes = this.bytes;
    let at = this.#at;
    if (this.#end - at < 2) throw new MalformedMessage('a field is missing');
    if (bytes[at++] !== tag) throw new MalformedMessage('a field has the wrong tag');
    let length = bytes[at++] as number;
    if (length > 0x7f) {
      const digits = length & 0x7f;
      if (digits === 0 || digits === 0x7f || digits > this.#end - at)
        throw new MalformedMessage('a length is not definite');
      length = 0;
      for (let i = 0; i < digits; i++) length = length * 256 + (bytes[at++] as number);
    }
    if (length > this.#end - at) throw new MalformedMessage('a field is cut short');
    this.#at = at;
    return at + length;
  }
}
