import { createSocket, type Socket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import type { ListenConfig } from '../config/transport-model.js';
import { listenError } from '../listen-error.js';
import type { ThrottledLog } from '../log/throttled-log.js';
import type { Sender } from '../message/incoming.js';

/** Room for a burst of requests, and for the largest reply. The kernel may grant less. */
const SOCKET_BUFFER_BYTES = 1024 * 1024;

export interface Listener {
  close(): Promise<void>;
}

export function formatListen({ transport, host, port }: ListenConfig): string {
  return `${transport}:${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** SNMP over UDP (RFC 3417 3). Throws an OperatorError if the address cannot be had. */
export async function listenUdp(
  config: ListenConfig,
  receive: (message: Buffer, sender: Sender) => void,
  faults: ThrottledLog,
): Promise<Listener> {
  const family = config.transport === 'udp6' ? 6 : 4;
  const socket = createSocket({
    type: `udp${family}`,
    ipv6Only: family === 6,
    // Replies go to numeric addresses, and the default lookup would hold each one back until the next tick.
    lookup: (address, _family, found) => found(null, address, family),
  });
  try {
    const { address } = await lookup(config.host, { family });
    const listening = once(socket, 'listening');
    socket.bind(config.port, address);
    await listening;
  } catch (error) {
    socket.close();
    throw listenError(config.origin, formatListen(config), error);
  }
  enlargeBuffers(socket);

  let open = true;
  socket.on('error', (error) => faults.warn(`${formatListen(config)}: ${error.message}`));
  socket.on('message', (message, { address, port }) => {
    // Nothing can be sent to port 0, and trying throws.
    if (port !== 0)
      receive(message, {
        transport: 'udp',
        address,
        port,
        reply: (reply) => open && socket.send(reply, port, address),
      });
  });
  return {
    close() {
      open = false;
      return new Promise((resolve) => socket.close(resolve));
    },
  };
}

function enlargeBuffers(socket: Socket): void {
  try {
    socket.setRecvBufferSize(SOCKET_BUFFER_BYTES);
    socket.setSendBufferSize(SOCKET_BUFFER_BYTES);
  } catch {
    // Linux caps the size where the BSDs refuse it; their defaults still work.
  }
}
