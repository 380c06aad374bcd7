import { LIMITS } from './limits.js';
import { LineBuffer } from './line-buffer.js';

/** The script has ended, or has broken the protocol and was killed. */
export class Broken extends Error {}

/** A running script, as far as a conversation needs it. */
export interface Peer {
  /** Returns whether all of the text was taken. Never waits. */
  write(text: string): boolean;
  /** Ends its input, and resolves when it has ended or has had its chance to. */
  hangUp(): Promise<void>;
  /** Called once. */
  kill(): void;
}

export interface PeerListener {
  printed(bytes: Buffer): void;
  /** No more output will come. */
  ended(cause: string): void;
}

/** The conversation with one process of a pass_persist script. */
export class Coprocess {
  readonly #peer: Peer;
  readonly #lines = new LineBuffer();
  #fault: Error | undefined;
  #wake = () => {};

  constructor(connect: (listener: PeerListener) => Peer) {
    this.#peer = connect({
      printed: (bytes) => {
        this.#lines.push(bytes);
        if (this.#lines.isFlooded) this.kill(new Broken(`it printed more than ${LIMITS.outputBytes} bytes at a time`));
        this.#wake();
      },
      ended: (cause) => this.kill(new Broken(cause)),
    });
  }

  /** Drops whatever the script has printed so far, since that cannot be the answer. */
  send(text: string): void {
    if (this.#fault) throw this.#fault;
    this.#lines.clear();
    if (!this.#peer.write(text)) throw this.kill(new Broken('it has ended, or does not read its input'));
  }

  async line(): Promise<string> {
    for (;;) {
      const line = this.#lines.shift();
      if (line !== undefined) return line;
      if (this.#fault) throw this.#fault;
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
  }

  /** Returns the first reason that it was killed for. */
  kill(fault: Error): Error {
    if (this.#fault) return this.#fault;
    this.#fault = fault;
    this.#peer.kill();
    this.#wake();
    return fault;
  }

  async stop(): Promise<void> {
    await this.#peer.hangUp();
    this.kill(new Error('the subagent is stopping'));
  }
}
