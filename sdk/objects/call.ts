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
const MARGIN_MS = 200;

export class RunningCall implements Call {
  readonly context: string;
  #controller: AbortController | undefined;
  #waitingSince: number | undefined;

  constructor(context: string) {
    this.context = context;
  }

  // Made on demand: an AbortController costs more than the rest of a synchronous request.
  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    return this.#controller.signal;
  }

  abort(reason: Error): void {
    this.#controller ??= new AbortController();
    this.#controller.abort(reason);
  }

  /** Rejects, and aborts the call, if the work outlasts the timeout. All waits of one call share that time. */
  within<T>(seconds: number, work: PromiseLike<T>): Promise<T> {
    this.#waitingSince ??= performance.now();
    const left = this.#waitingSince + 1000 * seconds - MARGIN_MS - performance.now();
    return new Promise<T>((resolve, reject) => {
      const timer = setTimeout(() => {
        const reason = new Error(`no answer within ${seconds} s; answer sooner or raise "timeout"`);
        reject(reason);
        this.abort(reason);
      }, left).unref();
      Promise.resolve(work)
        .then(resolve, reject)
        .then(() => clearTimeout(timer));
    });
  }
}
