import type { Socket } from 'node:net';
import type { ListenConfig, TcpConfig } from '../config/transport-model.js';
import type { Limits } from '../limits.js';
import { listenError } from '../listen-error.js';
import type { ThrottledLog } from '../log/throttled-log.js';
import type { Binder } from './bind.js';
import { resolveHost } from './host.js';
import { familyOf, formatListen, type Listener, type Receive } from './listener.js';
import { TcpConnection } from './tcp-connection.js';

export interface TcpTerms {
  readonly receive: Receive;
  readonly faults: ThrottledLog;
  readonly binder: Binder;
  readonly tcp: TcpConfig;
  readonly limits?: Limits;
  /** Shared by all listeners, as the limit is. */
  readonly connections: Set<Socket>;
  /** While this says no, connections are closed unread. */
  isServing(): boolean;
}

/** SNMP over TCP (RFC 3430). Throws an OperatorError if the address cannot be had. */
export async function listenTcp(config: ListenConfig, terms: TcpTerms): Promise<Listener> {
  const warn = (cause: string) => terms.faults.warn(`${formatListen(config)}: ${cause}`);
  const server = await resolveHost(config.host, familyOf(config))
    .then((address) => terms.binder.tcp({ address, port: config.port }))
    .catch((error) => {
      throw listenError(config.origin, formatListen(config), error);
    });

  const { receive, tcp, connections } = terms;
  const own = new Set<Socket>();
  server.on('error', (error) => warn(error.message));
  server.on('connection', (socket) => {
    const { remoteAddress: address, remotePort: port } = socket;
    if (!address || !port || !terms.isServing()) return socket.destroy();
    if (connections.size >= tcp.maxConnections) {
      terms.limits?.count('tcp.maxConnections');
      warn(`refused a connection from ${address}: "tcp.maxConnections" is ${tcp.maxConnections}, and all are in use`);
      return socket.destroy();
    }
    for (const set of [own, connections]) {
      set.add(socket);
      socket.once('close', () => set.delete(socket));
    }
    return new TcpConnection(socket.setNoDelay(), {
      address,
      port,
      receive,
      idleMs: tcp.idleTimeout * 1000,
      lostFraming: (cause) => warn(`closed the connection from ${address}: ${cause}`),
    });
  });
  return {
    async close() {
      server.close();
      for (const socket of own) socket.destroy();
    },
  };
}
