import { closeSync, readSync } from 'node:fs';

const LONGEST_PAUSE_MS = 200;
/** As much as a pipe can be made to hold, and yet a flood does not keep the thread. */
const READS_AT_ONCE = 16;
const scratch = Buffer.allocUnsafe(65_536);

/**
 * Keeps a pipe empty, by polling it the less often the longer it is quiet. A net.Socket would close the descriptor
 * behind the back of a worker, which at its end closes that number again, whoever has it by then.
 */
export class Drain {
  readonly #take: (bytes: Buffer) => void;
  #readEnd: number | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(readEnd: number, take: (bytes: Buffer) => void) {
    this.#readEnd = readEnd;
    this.#take = take;
    this.#pollAfter(4);
  }

  /** Every writer has closed its end, and all is read. */
  get isOver(): boolean {
    return this.#readEnd === undefined;
  }

  /** Takes what is there now. Returns whether there was anything. */
  read(): boolean {
    let reads = 0;
    while (this.#readEnd !== undefined && reads < READS_AT_ONCE) {
      const length = readIfReady(this.#readEnd);
      if (length === 0) this.close();
      if (!length) break;
      reads++;
      this.#take(Buffer.from(scratch.subarray(0, length)));
    }
    return reads > 0;
  }

  close(): void {
    clearTimeout(this.#timer);
    if (this.#readEnd !== undefined) closeSync(this.#readEnd);
    this.#readEnd = undefined;
  }

  #pollAfter(pause: number): void {
    this.#timer = setTimeout(() => {
      const wasBusy = this.read();
      if (!this.isOver) this.#pollAfter(wasBusy ? 4 : Math.min(2 * pause, LONGEST_PAUSE_MS));
    }, pause);
  }
}

function readIfReady(readEnd: number): number | undefined {
  try {
    return readSync(readEnd, scratch);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EAGAIN' ? undefined : 0;
  }
}
