import type { Logger } from '../log/logger.js';

const INTERVAL_MS = 10_000;
/** A cause may hold a size or an address, so there is no end of them. */
const MAX_CAUSES = 20;

/** Counts the notifications that are lost. The first of each cause is logged at once, and the rest summed up. */
export class DropLog {
  total = 0;
  readonly #log: Logger;
  /** The causes that were logged in this interval, each with the drops since. */
  readonly #unlogged = new Map<string, number>();
  #timer: NodeJS.Timeout | undefined;

  constructor(log: Logger) {
    this.#log = log;
  }

  add(given: string, count = 1): void {
    if (count === 0) return;
    this.total += count;
    const cause = this.#unlogged.has(given) || this.#unlogged.size < MAX_CAUSES ? given : 'further causes';
    const earlier = this.#unlogged.get(cause);
    this.#unlogged.set(cause, earlier === undefined ? 0 : earlier + count);
    if (earlier === undefined) this.#write(cause, count);
    this.#timer ??= setInterval(() => this.flush(), INTERVAL_MS).unref();
  }

  flush(): void {
    for (const [cause, count] of this.#unlogged) {
      if (count > 0) this.#write(cause, count);
      if (count > 0) this.#unlogged.set(cause, 0);
      else this.#unlogged.delete(cause);
    }
    if (this.#unlogged.size > 0) return;
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  #write(cause: string, count: number): void {
    this.#log.warn(
      { dropped: count, total: this.total },
      '%s',
      `dropped ${count} notification${count === 1 ? '' : 's'}: ${cause}`,
    );
  }
}
