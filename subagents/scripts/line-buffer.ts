import { LIMITS } from './limits.js';

/** The output of a pass_persist script as lines of Latin-1, however it is cut into chunks. */
export class LineBuffer {
  #text = '';
  #received = 0;

  /** More has come since `clear` than an answer may have. The excess is not kept. */
  get isFlooded(): boolean {
    return this.#received > LIMITS.outputBytes;
  }

  push(bytes: Buffer): void {
    this.#received += bytes.length;
    if (!this.isFlooded) this.#text += bytes.toString('latin1');
  }

  /** The next whole line, without its line feed. */
  shift(): string | undefined {
    const end = this.#text.indexOf('\n');
    if (end < 0) return undefined;
    const line = this.#text.slice(0, end);
    this.#text = this.#text.slice(end + 1);
    return line;
  }

  clear(): void {
    this.#text = '';
    this.#received = 0;
  }
}
