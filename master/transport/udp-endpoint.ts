import type { Socket } from 'node:dgram';
import type { Listener, Receive } from './listener.js';

/** Room for a burst of requests, and for the largest reply. The kernel may grant less. */
const SOCKET_BUFFER_BYTES = 1024 * 1024;

/** One bound UDP socket, which answers what it receives. */
export class UdpEndpoint implements Listener {
  readonly #socket: Socket;
  #open = true;

  constructor(socket: Socket, receive: Receive, warn: (cause: string) => void) {
    this.#socket = socket;
    enlargeBuffers(socket);
    socket.on('error', (error) => warn(error.message));
    socket.on('message', (message, { address, port }) => {
      // Nothing can be sent to port 0, and trying throws.
      if (port !== 0)
        receive(message, { transport: 'udp', address, port, reply: (reply) => this.send(reply, port, address) });
    });
  }

  send(message: Buffer, port: number, address: string): void {
    if (this.#open) this.#socket.send(message, port, address);
  }

  async close(): Promise<void> {
    if (!this.#open) return;
    this.#open = false;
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
