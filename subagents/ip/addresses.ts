import { networkInterfaces } from 'node:os';
import { type Bytes, formatAddress, lengthOfMask, parseAddress } from './address-bytes.js';
import { inferIpv4Addresses } from './inferred-addresses.js';
import type { Iproute2 } from './iproute2.js';
import type { KernelFiles } from './kernel-files.js';
import { Pace } from './pace.js';

/** An address of an interface. */
export interface Address {
  readonly bytes: Bytes;
  readonly ifIndex: number;
  readonly prefixLength: number;
  readonly broadcast?: Bytes;
  /** Linux's IFA_F_ flags, for IPv6. */
  readonly flags?: number;
  /** In seconds. */
  readonly preferredLifetime?: number;
  readonly validLifetime?: number;
}

/** In the order that decides which interface an address on several is shown with. */
export async function linuxAddresses(files: KernelFiles, ip: Iproute2 | undefined): Promise<Address[]> {
  const listed = ip && (await listAddresses(ip));
  const ipv4 = listed?.filter(({ bytes }) => bytes.length === 4) ?? (await inferIpv4Addresses(files));
  const keyOf = ({ bytes, ifIndex }: Address) => `${formatAddress(bytes)}%${ifIndex}`;
  const details = new Map(listed?.map((address) => [keyOf(address), address]));
  const ipv6 = (await readIpv6Addresses(files)).map((address) => ({ ...details.get(keyOf(address)), ...address }));
  return [...ipv4, ...ipv6];
}

async function listAddresses(ip: Iproute2): Promise<Address[] | undefined> {
  const links = await ip.list('address');
  if (!links) return undefined;
  const addresses: Address[] = [];
  const pace = new Pace();
  for (const { ifindex: ifIndex, addr_info = [] } of links) {
    for (const { family, local, prefixlen, broadcast, preferred_life_time, valid_life_time } of addr_info) {
      if (!ifIndex || !local || prefixlen === undefined || !family?.startsWith('inet')) continue;
      addresses.push({
        bytes: parseAddress(local),
        ifIndex,
        prefixLength: prefixlen,
        broadcast: broadcast ? parseAddress(broadcast) : undefined,
        // The lease of an IPv4 address is no lifetime of its prefix.
        ...(family === 'inet6' && { preferredLifetime: preferred_life_time, validLifetime: valid_life_time }),
      });
    }
    if (pace.isDue) await pace.rest();
  }
  return addresses;
}

async function readIpv6Addresses(files: KernelFiles): Promise<Address[]> {
  const addresses: Address[] = [];
  await files.eachLine('proc/net/if_inet6', (line) => {
    const [, hex, ...numbers] = /^([\da-f]{32}) +([\da-f]+) +([\da-f]+) +[\da-f]+ +([\da-f]+) /.exec(line) ?? [];
    const [ifIndex = 0, prefixLength = 0, flags] = numbers.map((digits) => Number.parseInt(digits, 16));
    if (hex) addresses.push({ bytes: [...Buffer.from(hex, 'hex')], ifIndex, prefixLength, flags });
  });
  return addresses;
}

/** Node tells no ifIndex, so interfaces are numbered in its order. */
export function portableAddresses(): Address[] {
  return Object.values(networkInterfaces()).flatMap((addresses = [], position) =>
    addresses.map(({ address, netmask }) => ({
      bytes: parseAddress(address),
      ifIndex: position + 1,
      prefixLength: lengthOfMask(parseAddress(netmask)),
    })),
  );
}
