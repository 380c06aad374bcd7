import { SEQUENCE } from '../message/ber-reader.js';

/** As over UDP. RFC 3430 2.2 asks for 8192 or more. */
export const MAX_TCP_MESSAGE_BYTES = 65_507;

const NOTHING: Buffer = Buffer.alloc(0);

/** Cuts a byte stream into SNMP messages by their BER length (RFC 3430 2.1). What it hands out is never overwritten. */
export class MessageFramer {
  /** Why the stream cannot be followed any further. */
  fault: string | undefined;
  #bytes = NOTHING;
  #start = 0;
  #end = 0;

  push(chunk: Buffer): void {
    if (this.fault) return;
    const unread = this.#end - this.#start;
    if (unread === 0) {
      this.#hold(chunk, chunk.length);
      return;
    }
    if (this.#end + chunk.length > this.#bytes.length) {
      // Doubling keeps a message that comes byte by byte from being copied once for each.
      const larger = Buffer.allocUnsafe(2 * unread + chunk.length);
      this.#hold(larger, this.#bytes.copy(larger, 0, this.#start, this.#end));
    }
    this.#end += chunk.copy(this.#bytes, this.#end);
  }

  /**
   * The next message, if all of it has come. When the framing is lost, sets `fault` and returns, once, bytes that are
   * sure not to parse. `atEnd` says that no more will be pushed.
   */
  next(atEnd = false): Buffer | undefined {
    const unread = this.#bytes.subarray(this.#start, this.#end);
    if (unread.length === 0) return undefined;
    const size = messageSize(unread);
    if (typeof size === 'string') return this.#lose(size, unread);
    if (size > unread.length) return atEnd ? this.#lose('it ends within a message', unread) : undefined;
    this.#start += size;
    if (this.#start === this.#end) this.#hold(NOTHING, 0);
    return unread.subarray(0, size);
  }

  #lose(fault: string, unread: Buffer): Buffer {
    this.fault = fault;
    this.#hold(NOTHING, 0);
    return unread.subarray(0, 2);
  }

  #hold(bytes: Buffer, length: number): void {
    this.#bytes = bytes;
    this.#start = 0;
    this.#end = length;
  }
}

/** With its header, or infinite while that is incomplete, or what is wrong with it. */
function messageSize(bytes: Buffer): number | string {
  const [tag, first] = bytes;
  if (tag !== SEQUENCE) return 'what it sent is not SNMP';
  if (first === undefined) return Number.POSITIVE_INFINITY;
  if (first < 0x80) return 2 + first;
  // RFC 3417 8 forbids the indefinite form, but lets a length have more octets than it needs.
  if (first === 0x80 || first === 0xff) return 'a message has no definite length';
  const header = 2 + first - 0x80;
  if (bytes.length < header) return Number.POSITIVE_INFINITY;
  const size = header + bytes.subarray(2, header).reduce((length, octet) => length * 256 + octet, 0);
  return size > MAX_TCP_MESSAGE_BYTES ? `a message is over the limit of ${MAX_TCP_MESSAGE_BYTES} bytes` : size;
}
