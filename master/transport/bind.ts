import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { createServer, type Server } from 'node:net';

export interface BindRequest {
  /** Numeric, with its zone if it is link-local. */
  readonly address: string;
  readonly port: number;
  /** UDP: lets a wildcard socket and those of single addresses have the same port. */
  readonly shared?: boolean;
  /** TCP: lets `::` take IPv4 connections as well. */
  readonly dualStack?: boolean;
}

/** Where bound sockets come from. Rejects with the system's error. */
export interface Binder {
  udp(request: BindRequest): Promise<Socket>;
  tcp(request: BindRequest): Promise<Server>;
}

/** Binds with this process's own privileges. */
export const OWN_BINDER: Binder = {
  udp({ address, port, shared }) {
    const family = address.includes(':') ? 6 : 4;
    const socket = createSocket({
      type: `udp${family}`,
      ipv6Only: family === 6,
      reuseAddr: shared,
      // Replies go to numeric addresses, and the default lookup would hold each one back until the next tick.
      lookup: (numeric, _family, found) => found(null, numeric, family),
    });
    return whenBound(socket, address, () => socket.bind(port, address));
  },

  tcp({ address, port, dualStack }) {
    const server = createServer();
    return whenBound(server, address, () => server.listen({ host: address, port, ipv6Only: !dualStack }));
  },
};

async function whenBound<Bound extends Socket | Server>(socket: Bound, address: string, bind: () => void) {
  try {
    const listening = once(socket, 'listening');
    bind();
    await listening;
    return socket;
  } catch (error) {
    socket.close();
    // libuv turns an unknown zone into none, which the kernel calls invalid.
    const lacksZone = address.includes('%') && (error as NodeJS.ErrnoException).code === 'EINVAL';
    throw lacksZone ? Object.assign(error as Error, { code: 'ENODEV' }) : error;
  }
}
