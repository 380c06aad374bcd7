import type { Binder, BindRequest } from './bind.js';
import { isAddress, isWildcard } from './host.js';

/** An endpoint of the configuration that may have to be bound after privileges are dropped. */
export interface Grant {
  readonly protocol: keyof Binder;
  readonly host: string;
  readonly port: number;
}

export interface BindOrder extends BindRequest {
  readonly protocol: keyof Binder;
}

/** A wildcard or a name may stand for any address. Only a wildcard's sockets share their port. */
export function isGranted(grants: readonly Grant[], { protocol, address, port, shared }: BindOrder): boolean {
  if (typeof address !== 'string' || !isAddress(address)) return false;
  return grants.some(
    ({ host, ...grant }) =>
      grant.protocol === protocol &&
      grant.port === port &&
      (isWildcard(host) || (!shared && (host === address || !isAddress(host)))),
  );
}
