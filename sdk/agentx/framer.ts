import { pduBytes } from './decode.js';
import { HEADER_BYTES } from './pdu.js';

export const MAX_PDU_BYTES = 8 * 1024 * 1024;

const NOTHING = Buffer.alloc(0);

/** Cuts a byte stream into PDUs. Whole PDUs are passed on in place; only one that spans chunks is copied. */
export class Framer {
  readonly #onFrame: (bytes: Uint8Array, start: number, end: number) => void;
  readonly #allows: (bytes: number) => boolean;
  #partial = NOTHING;
  #filled = 0;

  constructor(
    onFrame: (bytes: Uint8Array, start: number, end: number) => void,
    allows = (bytes: number) => bytes <= MAX_PDU_BYTES,
  ) {
    this.#allows = allows;
    this.#onFrame = onFrame;
  }

  /** Returns false at a header that announces more than is allowed; the stream cannot go on after that. */
  push(chunk: Uint8Array): boolean {
    let at = 0;
    while (at < chunk.length) {
      const size = this.#filled === 0 && chunk.length - at >= HEADER_BYTES ? pduBytes(chunk, at) : undefined;
      if (size !== undefined && !this.#allows(size)) return false;
      if (size !== undefined && at + size <= chunk.length) {
        this.#onFrame(chunk, at, at + size);
        at += size;
        continue;
      }
      at += this.#keep(chunk.subarray(at, at + this.#wanted() - this.#filled));
      if (!this.#allows(this.#wanted())) return false;
      if (this.#filled === this.#wanted()) this.#finish();
    }
    return true;
  }

  #wanted(): number {
    return this.#filled < HEADER_BYTES ? HEADER_BYTES : pduBytes(this.#partial, 0);
  }

  /** Grows with the bytes that have arrived, never with the length that a peer announces. */
  #keep(piece: Uint8Array): number {
    const filled = this.#filled + piece.length;
    if (filled > this.#partial.length) {
      const larger = Buffer.allocUnsafe(Math.min(2 * filled, this.#wanted()));
      this.#partial.copy(larger, 0, 0, this.#filled);
      this.#partial = larger;
    }
    this.#partial.set(piece, this.#filled);
    this.#filled = filled;
    return piece.length;
  }

  #finish(): void {
    const frame = this.#partial;
    const size = this.#filled;
    this.#partial = NOTHING;
    this.#filled = 0;
    this.#onFrame(frame, 0, size);
  }
}
