import { isIPv4, isIPv6 } from 'node:net';
import { isLinkLocal, withoutZone } from './host.js';

export interface Endpoint {
  readonly transport: 'udp' | 'udp6' | 'tcp' | 'tcp6';
  readonly host: string;
  readonly port: number;
}

const IMPLIED_HOSTS = { 'listen on': ['0.0.0.0', '[::]'], 'send to': ['127.0.0.1', '[::1]'] } as const;
export type Purpose = keyof typeof IMPLIED_HOSTS;

/**
 * A port by itself stands for every address to listen on, and for this host to send to. Throws what `refuse` makes of
 * the advice for a wrong address.
 */
export function readEndpoint(
  text: string,
  defaultPort: number,
  purpose: Purpose,
  refuse: (fix: string) => Error,
): Endpoint {
  const other = /^(tls(?:tcp)?|dtls(?:udp)?|unix)(?::|$)/i.exec(text)?.[1];
  if (other) {
    throw new RangeError(`SNMP over ${other.toLowerCase()} is not supported; write udp:HOST:PORT or tcp:HOST:PORT`);
  }

  const [, prefix, six, rest = ''] = /^(?:(udp|tcp)(6)?(?::|$))?(.*)$/is.exec(text) ?? [];
  const protocol = prefix?.toLowerCase() === 'tcp' ? 'tcp' : 'udp';
  const full = /^\d+$/.test(rest) ? `${IMPLIED_HOSTS[purpose][six ? 1 : 0]}:${rest}` : rest;
  const [, bracketed, plain, digits] = /^(?:\[(.+)\]|([^:]+))(?::(\d+))?$/.exec(full) ?? [];
  const host = bracketed ?? plain;
  if (!host || !(bracketed ? isIPv6(withoutZone(host)) : isIPv4(host) || isHostName(host))) {
    throw refuse(`write ${protocol}:HOST:PORT, or "${protocol}6:[ADDRESS]:PORT" for IPv6`);
  }
  if (six && isIPv4(host)) throw refuse(`write ${protocol}: before an IPv4 address`);
  const port = Number(digits ?? defaultPort);
  if (port < 1 || port > 65535) throw refuse('write a port from 1 to 65535');
  const fix = hostFix(host, protocol);
  if (fix) throw refuse(fix);
  return { transport: six || bracketed ? `${protocol}6` : protocol, host, port };
}

/** What to do about a host that can never be used. */
export function hostFix(host: string, protocol: 'udp' | 'tcp'): string | undefined {
  if (!isIPv6(withoutZone(host))) {
    return isIPv4(host) || isHostName(host) ? undefined : 'write an IP address or a host name';
  }
  const zone = /%(.*)/s.exec(host)?.[1];
  if (!isLinkLocal(host)) return zone === undefined ? undefined : 'only a link-local address has a zone; remove it';
  // libuv looks a zone up by name only.
  if (!zone || /^\d+$|[\s/%]/.test(zone)) return 'write the name of its interface after it, as in [fe80::1%eth0]';
  // Node's TCP server takes any other for a host name, and loses the zone.
  if (protocol === 'tcp' && !isIPv6(host)) return 'over TCP a zone may have only letters, digits, "-" and "."';
  return undefined;
}

function isHostName(host: string): boolean {
  // RFC 1123 2.1: the last label is never numeric, so `10.0.0.256` is a slip and not a name.
  return host.length <= 254 && /^\w[\w-]*(\.\w[\w-]*)*\.?$/.test(host) && !/(^|\.)\d+\.?$/.test(host);
}
