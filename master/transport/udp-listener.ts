import type { ListenConfig } from '../config/transport-model.js';
import type { Limits } from '../limits.js';
import { listenError } from '../listen-error.js';
import type { ThrottledLog } from '../log/throttled-log.js';
import type { AddressWatch } from './address-watch.js';
import type { Binder } from './bind.js';
import { isWildcard, resolveHost } from './host.js';
import { familyOf, formatListen, type Listener, type Receive } from './listener.js';
import { UdpEndpoint } from './udp-endpoint.js';
import { UdpWildcard } from './udp-wildcard.js';

export interface UdpTerms {
  readonly receive: Receive;
  readonly faults: ThrottledLog;
  readonly binder: Binder;
  readonly limits?: Limits;
  readonly addresses: AddressWatch;
}

/** SNMP over UDP (RFC 3417 3). Throws an OperatorError if the address cannot be had. */
export async function listenUdp(config: ListenConfig, terms: UdpTerms): Promise<Listener> {
  const warn = (cause: string) => terms.faults.warn(`${formatListen(config)}: ${cause}`);
  try {
    if (isWildcard(config.host)) return await UdpWildcard.open(config, { ...terms, warn });
    const address = await resolveHost(config.host, familyOf(config));
    return new UdpEndpoint(await terms.binder.udp({ address, port: config.port }), { ...terms, warn });
  } catch (error) {
    throw listenError(config.origin, formatListen(config), error);
  }
}
