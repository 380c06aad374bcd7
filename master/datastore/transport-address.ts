import { parseIpAddress } from '../../sdk/smi/ip-address.js';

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

/** Undefined if the text is no IP address. */
export function transportAddress(host: string, port: number): Uint8Array | undefined {
  const address = parseIpAddress(host);
  return address && Uint8Array.of(...address, port >> 8, port);
}

/** RFC 3413 4.1.1: spaces, tabs and line ends part the tags of a list. */
export function tagsIn(list: string): string[] {
  return list === '' ? [] : list.split(/[ \t\r\n]/);
}
