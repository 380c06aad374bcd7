import { LIMITS } from './limits.js';

const NEWLINE = 0x0a;

/** What a run printed, taken apart as snmpd does. */
export class Output {
  readonly result: number;
  readonly #bytes: Buffer;
  /** Where each line ends. */
  readonly #ends: number[] = [];

  constructor(printed: Buffer, result: number) {
    this.result = result;
    this.#bytes = printed.at(-1) === NEWLINE ? printed.subarray(0, -1) : printed;
    // To snmpd the output is a C string, so there are no lines after a NUL.
    const nul = this.#bytes.indexOf(0);
    const text = nul < 0 ? this.#bytes : this.#bytes.subarray(0, nul);
    for (let end = text.indexOf(NEWLINE); end >= 0; end = text.indexOf(NEWLINE, end + 1)) this.#ends.push(end);
    this.#ends.push(text.length);
  }

  get isCut(): boolean {
    return this.#bytes.length > LIMITS.valueBytes;
  }

  get full(): Buffer {
    return this.#bytes.subarray(0, LIMITS.valueBytes);
  }

  get lineCount(): number {
    return this.#ends.length;
  }

  /** Counted from 1. */
  line(number: number): Buffer {
    const start = (this.#ends[number - 2] ?? -1) + 1;
    return this.#bytes.subarray(start, this.#ends[number - 1]).subarray(0, LIMITS.valueBytes);
  }
}
