import { Limits } from '../limits.js';

/** At most this many are begun in each interval: 10,000 a second, which leaves the thread to requests and spares the receiver. */
const BURST = 50;
const INTERVAL_MS = 5;

export interface Job {
  readonly bytes: number;
  /** Never rejects. */
  run(): Promise<void>;
}

/** A bounded queue that starts its jobs in order, at a steady pace, and only so many at a time. */
export class SendQueue {
  readonly #window: number;
  readonly #limits: Limits;
  /** A Set, because it gives up its first item in constant time. */
  readonly #jobs = new Set<Job>();
  #cursor = this.#jobs.values();
  #bytes = 0;
  #running = 0;
  #allowance = BURST;
  #timer: NodeJS.Timeout | undefined;
  #onIdle: (() => void) | undefined;

  constructor(window: number, limits = new Limits()) {
    this.#limits = limits;
    this.#window = window;
  }

  /** Waiting or running. */
  get size(): number {
    return this.#jobs.size + this.#running;
  }

  /** Returns false if the queue is full. */
  add(job: Job): boolean {
    if (!this.#limits.allows('queuedNotifications', this.#jobs.size + 1)) return false;
    if (!this.#limits.allows('queuedNotificationBytes', this.#bytes + job.bytes)) return false;
    if (this.#jobs.size === 0) this.#cursor = this.#jobs.values();
    this.#jobs.add(job);
    this.#bytes += job.bytes;
    this.#advance();
    return true;
  }

  idle(): Promise<void> {
    return new Promise((resolve) => {
      this.#onIdle = resolve;
      this.#advance();
    });
  }

  /** Returns how many jobs were still waiting. */
  clear(): number {
    const { size } = this.#jobs;
    this.#jobs.clear();
    this.#bytes = 0;
    return size;
  }

  #advance(): void {
    while (this.#jobs.size > 0 && this.#running < this.#window && this.#allowance > 0) {
      const job = this.#cursor.next().value as Job;
      this.#jobs.delete(job);
      this.#bytes -= job.bytes;
      this.#allowance--;
      this.#running++;
      job.run().then(() => {
        this.#running--;
        this.#advance();
      });
    }
    if (this.#jobs.size === 0 && this.#running === 0) this.#onIdle?.();
    if (this.#allowance === BURST || this.#timer) return;
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      this.#allowance = BURST;
      this.#advance();
    }, INTERVAL_MS);
  }
}
