import type { Socket } from 'node:net';
import type { LineLog } from '../log/logger.js';
import { ThrottledLog } from '../log/throttled-log.js';
import { OperatorError } from '../operator-error.js';
import { AddressWatch } from '../transport/address-watch.js';
import { OWN_BINDER } from '../transport/bind.js';
import type { Listener, Receive } from '../transport/listener.js';
import { listenTcp } from '../transport/tcp-listener.js';
import { listenUdp } from '../transport/udp-listener.js';
import type { Destination } from './link.js';
import { ManagerError } from './manager-error.js';

/** A sender keeps its connection between notifications, which may be rare. */
const TCP_LIMITS = { maxConnections: 1024, idleTimeout: 3600 };
const ORIGIN = 'listen';

/** Opens all of them or none. */
export async function openSockets(
  endpoints: readonly Destination[],
  receive: Receive,
  log: LineLog,
): Promise<Listener> {
  const terms = {
    receive,
    faults: new ThrottledLog(log, 10, 0.1),
    binder: OWN_BINDER,
    addresses: new AddressWatch(log),
    tcp: TCP_LIMITS,
    connections: new Set<Socket>(),
    isServing: () => true,
  };
  const listeners: Listener[] = [];
  const close = async () => void (await Promise.all(listeners.map((listener) => listener.close())));
  try {
    for (const endpoint of endpoints) {
      const open = endpoint.transport.startsWith('udp') ? listenUdp : listenTcp;
      listeners.push(await open({ ...endpoint, origin: ORIGIN }, terms));
    }
  } catch (error) {
    await close();
    throw error instanceof OperatorError
      ? new ManagerError('unavailable', error.message.replace(`${ORIGIN}: `, ''))
      : error;
  }
  return { close };
}
