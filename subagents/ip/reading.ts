export const MIN_AGE_MS = 1000;
const MAX_AGE_MS = 60_000;
/** A walk of a huge table spends about a tenth of its time on loading it again. */
const AGE_PER_COST = 10;

/** Something loaded when a request needs it, once for concurrent requests, and kept the longer the more it cost. */
export class Reading<T> {
  /** Milliseconds for which the last result is kept. */
  maxAge = MIN_AGE_MS;
  readonly #load: () => T | Promise<T>;
  #kept: { value: T; until: number } | undefined;
  #loading: Promise<T> | undefined;

  constructor(load: () => T | Promise<T>) {
    this.#load = load;
  }

  /** Makes no promise unless it has to wait. */
  use<U>(take: (value: T) => U): U | Promise<U> {
    const start = performance.now();
    if (this.#kept && start < this.#kept.until) return take(this.#kept.value);
    this.#kept = undefined;
    if (!this.#loading) {
      const loaded = this.#load();
      if (!(loaded instanceof Promise)) return take(this.#keep(loaded, start));
      this.#loading = loaded
        .then((value) => this.#keep(value, start))
        .finally(() => {
          this.#loading = undefined;
        });
    }
    return this.#loading.then(take);
  }

  #keep(value: T, start: number): T {
    const now = performance.now();
    this.maxAge = Math.round(Math.min(Math.max(AGE_PER_COST * (now - start), MIN_AGE_MS), MAX_AGE_MS));
    this.#kept = { value, until: now + this.maxAge };
    return value;
  }
}
