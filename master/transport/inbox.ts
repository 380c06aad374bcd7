// Not the global one, which a test's fake clock may have replaced.
import { setImmediate } from 'node:timers';
import type { Limits } from '../limits.js';
import type { Sender } from '../message/incoming.js';
import { FairQueue } from './fair-queue.js';
import type { Receive } from './listener.js';

/** What libuv reads from one socket in a turn of the event loop. */
const READS_PER_TURN = 32;
/** After so many turns in a row that read all they could, datagrams are piling up in the kernel. */
const FULL_TURNS = 8;
export const BATCH = READS_PER_TURN / 2;
const BATCH_MS = 1;
/** Up to so many wait in the order of their arrival. */
export const MAX_IN_ORDER = 64;

interface Datagram {
  readonly message: Buffer;
  readonly sender: Sender;
  readonly receive: Receive;
}

/**
 * Where the datagrams of all sockets wait while the master is busy. They are served in batches: with no system
 * call between one request and the next, the processor's caches stay warm, which gives 20% more requests a second.
 * Under a flood the senders take turns, where the kernel would drop from all of them alike.
 */
export class Inbox {
  readonly #inOrder: Datagram[] = [];
  readonly #behind: FairQueue<Datagram>;
  /** The previous turn had at most one datagram, and left none. */
  #isQuiet = true;
  #isScheduled = false;
  #fullTurns = 0;
  // Of this turn.
  #arrivals = 0;
  #hasServed = false;
  #hasDropped = false;

  constructor(limits: Limits) {
    this.#behind = new FairQueue(limits);
  }

  /** Puts this inbox before `receive`. */
  before(receive: Receive): Receive {
    return (message, sender) => {
      if (this.#arrivals++ === 0 && this.#isQuiet) receive(message, sender);
      else this.#add({ message, sender, receive });
      this.#schedule();
    };
  }

  #add(datagram: Datagram): void {
    if (!this.#behind.isEmpty || this.#inOrder.length >= MAX_IN_ORDER) {
      if (!this.#behind.add(datagram)) this.#hasDropped = true;
      return;
    }
    this.#inOrder.push(datagram);
    // Subagents can work on these while the rest are read. A pile has to move here, so then less is served than read.
    if (this.#inOrder.length >= BATCH && !this.#hasServed && this.#fullTurns < FULL_TURNS) this.#serve(BATCH);
  }

  #serve(most: number): void {
    this.#hasServed = true;
    const until = performance.now() + BATCH_MS;
    for (let count = 0; count < most; count++) {
      const next = this.#inOrder.shift() ?? this.#behind.take();
      if (!next) return;
      next.receive(next.message, next.sender);
      if (performance.now() > until) return;
    }
  }

  #schedule(): void {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    setImmediate(this.#endTurn);
  }

  get #isEmpty(): boolean {
    return this.#inOrder.length === 0 && this.#behind.isEmpty;
  }

  /** Amid one sender's flood, reading comes first, since that finds the others. In a crowd there is nobody to find. */
  get #quota(): number {
    if (this.#behind.isCrowded) return READS_PER_TURN;
    return this.#hasDropped ? 1 : BATCH;
  }

  readonly #endTurn = (): void => {
    this.#isScheduled = false;
    if (!this.#isEmpty) this.#serve(this.#quota);
    this.#isQuiet = this.#arrivals <= 1 && this.#isEmpty;
    this.#fullTurns = this.#arrivals >= READS_PER_TURN ? this.#fullTurns + 1 : 0;
    this.#arrivals = 0;
    this.#hasServed = false;
    this.#hasDropped = false;
    if (!this.#isEmpty) this.#schedule();
  };
}
