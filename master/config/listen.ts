import { formatIpAddress, parseIpAddress } from '../../sdk/smi/ip-address.js';
import { type Endpoint, hostFix, type Purpose, readEndpoint } from '../transport/endpoint.js';
import { withoutZone } from '../transport/host.js';
import { quote } from './faults.js';
import { list, originOf, type Reader } from './reader.js';
import { parsed } from './scalars.js';
import type { ListenConfig } from './transport-model.js';

const SNMP_PORT = 161;
export const LISTEN_EXAMPLE = 'udp:127.0.0.1:161';

const endpoint = parsed((text) => parseEndpoint(text, SNMP_PORT, 'listen on'));

export const listen: Reader<ListenConfig[]> = list(
  async (value, place) => ({ ...(await endpoint(value, place)), origin: originOf(value, place) }),
  {
    ifEmpty: `"listen" is empty; give at least one address, such as ${LISTEN_EXAMPLE}`,
    identify: ({ transport, host, port }) => `${transport}:${canonicalHost(host)}:${port}`,
  },
);

export function parseEndpoint(text: string, defaultPort: number, purpose: Purpose): Endpoint {
  const refuse = (fix: string) => new RangeError(`${quote(text)} is not an address to ${purpose}; ${fix}`);
  return readEndpoint(text, defaultPort, purpose, refuse);
}

/** Throws a RangeError for a host in the address `text` that waiting would never make usable. */
export function checkHost(host: string, protocol: 'udp' | 'tcp', text: string): void {
  const fix = hostFix(host, protocol);
  if (fix) throw new RangeError(`${quote(text)} is not an address to listen on; ${fix}`);
}

/** One spelling for all the ways to write a host, with IPv6 in brackets. */
export function canonicalHost(host: string): string {
  const address = parseIpAddress(withoutZone(host));
  if (address?.length !== 16) return host.toLowerCase();
  return `[${formatIpAddress(address)}${/%.*/.exec(host)?.[0] ?? ''}]`;
}
