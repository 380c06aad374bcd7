import type { Socket } from 'node:dgram';
// Not the global one, which a test's fake clock may have replaced.
import { setImmediate } from 'node:timers';
import type { Limits } from '../limits.js';
import type { Listener, Receive } from './listener.js';

/** Room for a burst of requests, and for the largest reply. The kernel may grant less. */
const SOCKET_BUFFER_BYTES = 1024 * 1024;

export interface EndpointTerms {
  readonly receive: Receive;
  warn(cause: string): void;
  /** Absent: what cannot be sent yet is queued without bound. */
  readonly limits?: Limits;
}

/** One bound UDP socket, which answers what it receives. */
export class UdpEndpoint implements Listener {
  readonly #socket: Socket;
  readonly #limits: Limits | undefined;
  #open = true;
  #isQuiet = true;
  #isBehind = false;
  #waiting: { message: Buffer; port: number; address: string }[] | undefined;

  constructor(socket: Socket, { receive, warn, limits }: EndpointTerms) {
    this.#socket = socket;
    this.#limits = limits;
    enlargeBuffers(socket);
    socket.on('error', (error) => warn(error.message));
    socket.on('message', (message, { address, port }) => {
      // On a link that is slower than the replies, a request is dropped before it costs anything.
      if (this.#isBehind && this.#isFull()) return;
      // Nothing can be sent to port 0, and trying throws.
      if (port !== 0)
        receive(message, { transport: 'udp', address, port, reply: (reply) => this.send(reply, port, address) });
    });
  }

  /**
   * A reply has to wake its manager, which is the dearest part of a request, unless that is still busy with the previous
   * one. So replies leave together at the end of a turn; only on a quiet socket does the first leave at once.
   */
  send(message: Buffer, port: number, address: string): void {
    // The inbox may hold thousands of requests from before the link fell behind.
    if (!this.#open || (this.#isBehind && this.#isFull())) return;
    const isFirst = !this.#waiting;
    this.#waiting ??= [];
    if (isFirst && this.#isQuiet) this.#socket.send(message, port, address);
    else this.#waiting.push({ message, port, address });
    if (isFirst) setImmediate(this.#flush);
  }

  #isFull(): boolean {
    return this.#limits?.allows('unsentBytes', this.#socket.getSendQueueSize()) === false;
  }

  readonly #flush = (): void => {
    const waiting = this.#waiting ?? [];
    this.#waiting = undefined;
    this.#isQuiet = waiting.length <= 1;
    for (const { message, port, address } of waiting) this.#socket.send(message, port, address);
    this.#isBehind = this.#open && this.#socket.getSendQueueSize() > 0;
  };

  async close(): Promise<void> {
    if (!this.#open) return;
    this.#open = false;
    this.#flush();
    // A socket from the bind helper has Node's own lookup, so it sends on the next tick.
    await new Promise((resolve) => process.nextTick(resolve));
    await new Promise<void>((resolve) => this.#socket.close(resolve));
  }
}

function enlargeBuffers(socket: Socket): void {
  try {
    socket.setRecvBufferSize(SOCKET_BUFFER_BYTES);
    socket.setSendBufferSize(SOCKET_BUFFER_BYTES);
  } catch {
    // Linux caps the size where the BSDs refuse it; their defaults still work.
  }
}
