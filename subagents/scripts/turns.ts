import { WaitingRoom } from './waiting-room.js';

interface Turn<Result> {
  readonly result: Promise<Result>;
  readonly callers: AbortSignal[];
}

/** One script's requests, one at a time: scripts written for snmpd never meet a second copy of themselves. */
export class Turns<Result> {
  readonly #shared = new Map<string, Turn<Result>>();
  #last: Promise<unknown> = Promise.resolve();
  readonly #waiting = new WaitingRoom();

  /** Requests with one `key` share a turn. One without is a write, whose effect every later read must see. */
  take(key: string | undefined, signal: AbortSignal, work: () => Promise<Result>): Promise<Result> {
    return this.#waiting.admit(signal, () => {
      if (key === undefined) this.#shared.clear();
      const turn = (key !== undefined && this.#shared.get(key)) || this.#append(key, work);
      turn.callers.push(signal);
      return turn.result;
    });
  }

  #append(key: string | undefined, work: () => Promise<Result>): Turn<Result> {
    const callers: AbortSignal[] = [];
    const result = this.#last.then(async () => {
      try {
        if (callers.every(({ aborted }) => aborted)) throw new Error('nobody waits for the answer any more');
        return await work();
      } finally {
        if (key !== undefined && this.#shared.get(key) === turn) this.#shared.delete(key);
      }
    });
    const turn = { result, callers };
    this.#last = result.catch(() => {});
    if (key !== undefined) this.#shared.set(key, turn);
    return turn;
  }
}
