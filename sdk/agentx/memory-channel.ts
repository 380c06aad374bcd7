import type { Channel } from './channel.js';

/** The two ends of a channel within one thread. As on a socket, nothing arrives before `write` has returned. */
export function memoryChannels(): [Channel, Channel] {
  const ends = [new End(), new End()] as const;
  ends[0].peer = ends[1];
  ends[1].peer = ends[0];
  return [...ends];
}

class End implements Channel {
  readonly backlog = 0;
  peer: End = this;
  /** A chunk, or undefined for the end of the stream. */
  readonly #inbox: (Uint8Array | undefined)[] = [];
  #listener: { onData(chunk: Uint8Array): void; onClose(): void } | undefined;
  #closed = false;

  start(onData: (chunk: Uint8Array) => void, onClose: () => void): void {
    this.#listener = { onData, onClose };
    queueMicrotask(() => this.#deliver());
  }

  write(bytes: Buffer): void {
    if (!this.#closed) this.peer.#arrive(Buffer.from(bytes));
  }

  close(): void {
    if (this.#closed) return;
    for (const end of [this, this.peer]) {
      end.#closed = true;
      end.#arrive(undefined);
    }
  }

  #arrive(chunk: Uint8Array | undefined): void {
    if (this.#inbox.push(chunk) === 1) queueMicrotask(() => this.#deliver());
  }

  #deliver(): void {
    const listener = this.#listener;
    for (const chunk of listener ? this.#inbox.splice(0) : []) {
      if (chunk) listener?.onData(chunk);
      else listener?.onClose();
    }
  }
}
