import { hash } from 'node:crypto';

const INNER_PAD = 0x36;
const OUTER_PAD = 0x5c;
/** Longer messages get a buffer of their own. */
const USUAL_BYTES = 1500;

/** HMAC (RFC 2104) under one key. Two one-shot hashes take half the time of createHmac on a short message. */
export class Hmac {
  readonly #algorithm: string;
  readonly #blockBytes: number;
  /** Each starts with its padded key. */
  readonly #inner: Buffer;
  readonly #outer: Buffer;

  constructor(algorithm: string, outputBytes: number, secret: Uint8Array) {
    const blockBytes = outputBytes > 32 ? 128 : 64;
    const key = secret.length > blockBytes ? hash(algorithm, secret, 'buffer') : secret;
    const padded = (pad: number, room: number) => {
      const bytes = Buffer.alloc(blockBytes + room);
      for (let i = 0; i < blockBytes; i++) bytes[i] = pad ^ (key[i] ?? 0);
      return bytes;
    };
    this.#algorithm = algorithm;
    this.#blockBytes = blockBytes;
    this.#inner = padded(INNER_PAD, USUAL_BYTES);
    this.#outer = padded(OUTER_PAD, outputBytes);
  }

  /** The first `bytes` of the message's code. */
  of(message: Uint8Array, bytes: number): Buffer {
    const start = this.#blockBytes;
    const end = start + message.length;
    const inner = message.length <= USUAL_BYTES ? this.#inner.subarray(0, end) : Buffer.concat([this.#inner], end);
    inner.set(message, start);
    // As text, a hash costs no ArrayBuffer.
    copyBytes(hash(this.#algorithm, inner, 'binary'), this.#outer, start);
    return copyBytes(hash(this.#algorithm, this.#outer, 'binary'), Buffer.allocUnsafe(bytes), 0);
  }
}

function copyBytes(text: string, target: Buffer, start: number): Buffer {
  for (let i = start; i < target.length; i++) target[i] = text.charCodeAt(i - start);
  return target;
}
