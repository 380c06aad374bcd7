import { formatIpAddress, parseIpAddress } from '../../sdk/smi/ip-address.js';
import type { Destination } from '../manager/link.js';
import type { AddressRow } from './rows.js';

/** A TDomain whose TAddress is an IP address and a port. */
export interface Domain {
  readonly transport: 'udp' | 'tcp';
  /** Of the IP address. */
  readonly bytes: 4 | 16;
}

const RFC_3419 = '1.3.6.1.2.1.100.1';

/** The first that fits is the one that the master uses itself. */
export const DOMAINS: ReadonlyMap<string, Domain> = new Map([
  // RFC 3417, snmpUDPDomain
  ['1.3.6.1.6.1.1', { transport: 'udp', bytes: 4 }],
  [`${RFC_3419}.1`, { transport: 'udp', bytes: 4 }],
  [`${RFC_3419}.2`, { transport: 'udp', bytes: 16 }],
  [`${RFC_3419}.5`, { transport: 'tcp', bytes: 4 }],
  [`${RFC_3419}.6`, { transport: 'tcp', bytes: 16 }],
]);

export function domainOf(transport: Domain['transport'], bytes: number): string {
  return [...DOMAINS].find(([, domain]) => domain.transport === transport && domain.bytes === bytes)?.[0] as string;
}

/** The TDomain and TAddress that show a destination. One with a name or a zone is shown as text, in a DNS domain. */
export function addressColumns({ transport, host, port }: Destination): { domain: string; address: Uint8Array } {
  const protocol = transport.startsWith('tcp') ? 'tcp' : 'udp';
  const bytes = host.includes('%') ? undefined : parseIpAddress(host);
  if (bytes) return { domain: domainOf(protocol, bytes.length), address: Uint8Array.of(...bytes, port >> 8, port) };
  return { domain: `${RFC_3419}.${protocol === 'udp' ? 14 : 15}`, address: Buffer.from(`${host}:${port}`.slice(-255)) };
}

/** For an active row. */
export function destinationOf({ destination, domain, address }: AddressRow): Destination {
  if (destination) return destination;
  const { transport, bytes } = DOMAINS.get(domain) as Domain;
  const port = Buffer.from(address).readUInt16BE(bytes);
  return {
    transport: bytes === 16 ? `${transport}6` : transport,
    host: formatIpAddress(address.subarray(0, bytes)),
    port,
  };
}

/** RFC 3413 4.1.1: spaces, tabs and line ends part the tags of a list. */
export function tagsIn(list: string): string[] {
  return list === '' ? [] : list.split(/[ \t\r\n]/);
}
