import { LIMITS } from './limits.js';

/** Keeps a stuck script from using up the reads that the master lets one subagent have open. */
export class WaitingRoom {
  /** Each request by its signal, and how many of its varbinds are here. */
  readonly #requests = new Map<AbortSignal, number>();

  async admit<Result>(request: AbortSignal, wait: () => Promise<Result>): Promise<Result> {
    if (!this.#requests.has(request) && this.#requests.size >= LIMITS.waiting) {
      throw new Error(`${LIMITS.waiting} requests are waiting for the script already; make it faster or poll less`);
    }
    this.#count(request, 1);
    try {
      return await wait();
    } finally {
      this.#count(request, -1);
    }
  }

  #count(request: AbortSignal, change: number): void {
    const varbinds = (this.#requests.get(request) ?? 0) + change;
    if (varbinds > 0) this.#requests.set(request, varbinds);
    else this.#requests.delete(request);
  }
}
