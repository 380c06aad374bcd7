import { type Cipher, createCipheriv, createDecipheriv } from 'node:crypto';

const BLOCK = 16;
/** Beyond this, the loops here cost more than a new cipher does. */
const SHORT_BYTES = 512;

/**
 * AES in CFB-128 mode under one key. Node cannot give a cipher a new vector, so the key stream of a short message
 * comes from two ciphers that are kept. That saves a quarter of the time.
 */
export class AesCfb {
  readonly #key: Uint8Array;
  readonly #name: string;
  readonly #ecb: Cipher;
  readonly #cbc: Cipher;
  /** What the CBC cipher will add to its next block: its last output. */
  #chained: Uint8Array = new Uint8Array(BLOCK);

  constructor(key: Uint8Array) {
    const aes = `aes-${8 * key.length}`;
    this.#key = key;
    this.#name = `${aes}-cfb`;
    this.#ecb = createCipheriv(`${aes}-ecb`, key, null).setAutoPadding(false);
    this.#cbc = createCipheriv(`${aes}-cbc`, key, this.#chained).setAutoPadding(false);
  }

  /** Each block of key stream is the cipher of the last one plus its plain text, which is just what CBC computes. */
  encrypt(vector: Uint8Array, plain: Uint8Array): Buffer {
    if (!isShort(plain)) return createCipheriv(this.#name, this.#key, vector).update(plain);
    const stream = this.#cbc.update(xor(shifted(vector, plain), this.#chained));
    this.#chained = stream.subarray(-BLOCK);
    return xor(Buffer.from(plain), stream);
  }

  decrypt(vector: Uint8Array, encrypted: Uint8Array): Buffer {
    if (!isShort(encrypted)) return createDecipheriv(this.#name, this.#key, vector).update(encrypted);
    return xor(Buffer.from(encrypted), this.#ecb.update(shifted(vector, encrypted)));
  }
}

function isShort({ length }: Uint8Array): boolean {
  return length > 0 && length <= SHORT_BYTES;
}

/** The vector, and then all blocks of the text but its last. */
function shifted(vector: Uint8Array, text: Uint8Array): Buffer {
  const blocks = Buffer.allocUnsafe(Math.ceil(text.length / BLOCK) * BLOCK);
  blocks.set(vector);
  for (let i = BLOCK; i < blocks.length; i++) blocks[i] = text[i - BLOCK] as number;
  return blocks;
}

function xor(target: Buffer, mask: Uint8Array): Buffer {
  const end = Math.min(target.length, mask.length);
  for (let i = 0; i < end; i++) target[i] = (target[i] as number) ^ (mask[i] as number);
  return target;
}
