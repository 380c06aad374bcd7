/** Requests that came in one stretch of time. */
export interface Wave {
  open: number;
  onEmpty?(): void;
}

/** Counts the requests that have been taken and not yet answered. */
export class Backlog {
  size = 0;
  /** Of their messages. */
  bytes = 0;
  #wave: Wave = { open: 0 };
  #earlier: Promise<unknown> = Promise.resolve();

  /** Returns what `leave` needs. */
  enter(bytes: number): Wave {
    this.bytes += bytes;
    this.size++;
    this.#wave.open++;
    return this.#wave;
  }

  leave(wave: Wave, bytes: number): void {
    this.bytes -= bytes;
    this.size--;
    if (--wave.open === 0) wave.onEmpty?.();
  }

  /** Resolves when all that are open now have ended, however many come after them. */
  async cleared(): Promise<void> {
    const wave = this.#wave;
    this.#wave = { open: 0 };
    const earlier = this.#earlier;
    this.#earlier = new Promise<void>((resolve) => {
      wave.onEmpty = resolve;
      if (wave.open === 0) resolve();
    }).then(() => earlier);
    await this.#earlier;
  }
}
