import { isIPv4, isIPv6 } from 'node:net';
import { formatIpAddress, parseIpAddress } from '../../sdk/smi/ip-address.js';
import { quote } from './faults.js';
import { list, originOf, type Reader } from './reader.js';
import { parsed } from './scalars.js';
import type { ListenConfig } from './transport-model.js';

type Endpoint = Omit<ListenConfig, 'origin'>;

const SNMP_PORT = 161;
export const LISTEN_EXAMPLE = 'udp:127.0.0.1:161';

const endpoint = parsed(parseEndpoint);

export const listen: Reader<ListenConfig[]> = list(
  async (value, place) => ({ ...(await endpoint(value, place)), origin: originOf(value, place) }),
  {
    ifEmpty: `"listen" is empty; give at least one address, such as ${LISTEN_EXAMPLE}`,
    identify: ({ transport, host, port }) => `${transport}:${canonicalHost(host)}:${port}`,
  },
);

function parseEndpoint(text: string): Endpoint {
  const refuse = (fix: string) => new RangeError(`${quote(text)} is not an address to listen on; ${fix}`);
  const other = /^(tcp6?|tls(?:tcp)?|dtls(?:udp)?|unix)(?::|$)/i.exec(text)?.[1];
  if (other) {
    throw new RangeError(`SNMP over ${other.toLowerCase()} is not supported in this version; write udp:HOST:PORT`);
  }

  const [, prefix, rest = ''] = /^(?:(udp6?)(?::|$))?(.*)$/is.exec(text) ?? [];
  const wantsIPv6 = prefix?.toLowerCase() === 'udp6';
  const full = /^\d+$/.test(rest) ? `${wantsIPv6 ? '[::]' : '0.0.0.0'}:${rest}` : rest;
  const [, bracketed, plain, digits] = /^(?:\[(.+)\]|([^:]+))(?::(\d+))?$/.exec(full) ?? [];
  const host = bracketed ?? plain;
  if (!host || !(bracketed ? isIPv6(host) : isIPv4(host) || isHostName(host))) {
    throw refuse('write udp:HOST:PORT, or "udp6:[ADDRESS]:PORT" for IPv6');
  }
  if (wantsIPv6 && isIPv4(host)) throw refuse('write udp: before an IPv4 address');
  const port = Number(digits ?? SNMP_PORT);
  if (port < 1 || port > 65535) throw refuse('write a port from 1 to 65535');
  return { transport: wantsIPv6 || bracketed ? 'udp6' : 'udp', host, port };
}

function isHostName(host: string): boolean {
  // RFC 1123 2.1: the last label is never numeric, so `10.0.0.256` is a slip and not a name.
  return host.length <= 254 && /^\w[\w-]*(\.\w[\w-]*)*\.?$/.test(host) && !/(^|\.)\d+\.?$/.test(host);
}

/** One spelling for all the ways to write a host, with IPv6 in brackets. */
export function canonicalHost(host: string): string {
  const address = parseIpAddress(host);
  if (address?.length !== 16) return host.toLowerCase();
  return `[${formatIpAddress(address)}${/%.*/.exec(host)?.[0] ?? ''}]`;
}
