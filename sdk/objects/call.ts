/** The last argument of every callback. */
export interface Call {
  /** The SNMP context; empty for the default one. */
  readonly context: string;
  /** Aborted when nobody waits for the answer any more: the timeout has passed, or the session is lost. */
  readonly signal: AbortSignal;
}

/** What a callback may return: the value, or a promise of it. */
export type Awaitable<T> = T | PromiseLike<T>;

/** What the SDK's own steps return. They make no promise unless a callback did. */
export type Maybe<T> = T | Promise<T>;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** Continues with the value: at once if it is there, else when it comes. */
export function after<T, U>(value: Awaitable<T>, next: (value: T) => Maybe<U>): Maybe<U> {
  return isThenable(value) ? Promise.resolve(value as PromiseLike<T>).then(next) : next(value as T);
}

/** Giving up this much before the master does costs one genErr, where three timeouts would cost the session. */
export const GIVE_UP_MARGIN_MS = 200;

/** Why a call was aborted, when that is no fault of its callback and so nothing to log. */
export class Abandoned extends Error {}

export class RunningCall implements Call {
  readonly context: string;
  #controller: AbortController | undefined;
  #abortedBy: Error | undefined;
  #waits: Set<(reason: unknown) => void> | undefined;
  #waitingSince: number | undefined;
  #longestTimeout = 0;

  constructor(context: string) {
    this.context = context;
  }

  // Made on demand: an AbortController costs more than the rest of a synchronous request.
  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#abortedBy) this.#controller.abort(this.#abortedBy);
    return this.#controller.signal;
  }

  get isAborted(): boolean {
    return this.#abortedBy !== undefined;
  }

  /** Ends every wait, whether or not the callbacks heed the signal. */
  abort(reason: Error): void {
    this.#abortedBy ??= reason;
    for (const giveUp of this.#waits ?? []) giveUp(reason);
    this.#controller?.abort(reason);
  }

  /** Counts a step that may take this long into the time of `within`, even if it blocks and is never waited for. */
  allow(seconds: number): void {
    this.#waitingSince ??= performance.now();
    this.#longestTimeout = Math.max(this.#longestTimeout, seconds);
  }

  /**
   * Rejects, and aborts the call, if the work outlasts the timeout. All waits of one call together get the longest
   * of their timeouts, which is how long the master waits (RFC 2741 7.2.1).
   */
  within<T>(seconds: number, work: PromiseLike<T>): Promise<T> {
    const now = performance.now();
    this.#waitingSince ??= now;
    this.#longestTimeout = Math.max(this.#longestTimeout, seconds);
    const left = Math.min(1000 * seconds, this.#waitingSince + 1000 * this.#longestTimeout - now) - GIVE_UP_MARGIN_MS;
    this.#waits ??= new Set();
    const waits = this.#waits;
    return new Promise<T>((resolve, reject) => {
      const expire = () => {
        const reason = new Error(`no answer within ${seconds} s; answer sooner or raise "timeout"`);
        // Ahead of the other waits, so that the blame falls on this one.
        giveUp(reason);
        this.abort(reason);
      };
      let timer: NodeJS.Timeout | undefined;
      // Most steps of a set are over once the microtasks have run, and a timer costs more than they do.
      process.nextTick(() => {
        if (waits.has(giveUp)) timer = setTimeout(expire, Math.max(left - (performance.now() - now), 0));
      });
      const end = () => {
        clearTimeout(timer);
        waits.delete(giveUp);
      };
      const giveUp = (reason: unknown) => {
        end();
        reject(reason);
      };
      waits.add(giveUp);
      Promise.resolve(work).then((value) => {
        end();
        resolve(value);
      }, giveUp);
      if (this.#abortedBy) giveUp(this.#abortedBy);
    });
  }
}
