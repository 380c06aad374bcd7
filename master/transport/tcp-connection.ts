import type { Duplex } from 'node:stream';
import type { Sender } from '../message/incoming.js';
import type { Receive } from './listener.js';
import { MessageFramer } from './message-framer.js';

/** Bounds the replies that can pile up for one connection, and its share of a turn of the event loop. */
export const MAX_IN_FLIGHT = 16;

export interface ConnectionTerms {
  readonly address: string;
  readonly port: number;
  readonly idleMs: number;
  readonly receive: Receive;
  lostFraming(cause: string): void;
}

/** One manager's connection (RFC 3430 2). It is read only as fast as it takes its replies. */
export class TcpConnection {
  readonly #stream: Duplex;
  readonly #terms: ConnectionTerms;
  readonly #framer = new MessageFramer();
  readonly #sender: Sender;
  readonly #idle: NodeJS.Timeout;
  #inFlight = 0;
  #ended = false;
  #scheduled = false;

  constructor(stream: Duplex, terms: ConnectionTerms) {
    this.#stream = stream;
    this.#terms = terms;
    this.#sender = {
      transport: 'tcp',
      address: terms.address,
      port: terms.port,
      reply: (message) => stream.writable && stream.write(message),
      settled: () => this.#settled(),
    };
    // A request that is still being answered starts the timer again when it settles.
    this.#idle = setTimeout(() => this.#inFlight === 0 && stream.destroy(), terms.idleMs);

    // A manager that has sent its last request and closed its half is still answered.
    stream.allowHalfOpen = true;
    stream.on('data', (chunk: Buffer) => {
      this.#framer.push(chunk);
      this.#take();
    });
    stream.on('end', () => {
      this.#ended = true;
      this.#take();
    });
    stream.on('drain', () => this.#takeSoon());
    // A reset is a manager's way to leave, and 'close' follows.
    stream.on('error', () => {});
    stream.on('close', () => clearTimeout(this.#idle));
  }

  #take(): void {
    const stream = this.#stream;
    const framer = this.#framer;
    for (let room = MAX_IN_FLIGHT - this.#inFlight; room > 0 && stream.writable && !stream.writableNeedDrain; room--) {
      const message = framer.next(this.#ended);
      if (!message) {
        this.#awaitMore();
        return;
      }
      if (framer.fault) this.#terms.lostFraming(framer.fault);
      this.#inFlight++;
      this.#terms.receive(message, this.#sender);
    }
    stream.pause();
  }

  #awaitMore(): void {
    const stream = this.#stream;
    if (!this.#ended && !this.#framer.fault) stream.resume();
    else if (this.#inFlight > 0) stream.pause();
    else stream.end(() => stream.destroy());
  }

  #settled(): void {
    this.#inFlight--;
    if (this.#stream.destroyed) return;
    this.#idle.refresh();
    this.#takeSoon();
  }

  #takeSoon(): void {
    if (this.#scheduled) return;
    this.#scheduled = true;
    setImmediate(() => {
      this.#scheduled = false;
      this.#take();
    });
  }
}
