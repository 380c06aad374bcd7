import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import { formatIpAddress, parseIpAddress } from '../../../sdk/smi/ip-address.js';
import { parseNetwork } from '../../security/network.js';

export type Family = 4 | 6;

export type Source =
  | { readonly networks: readonly string[] }
  /** `isCertain`: snmpd cannot have made sense of it either. */
  | { readonly fault: string; readonly isCertain: boolean };

/** Reads `default`, or an address or host name with an optional mask. A fault never shows it: it may be a secret. */
export async function readSource(written: string, family: Family): Promise<Source> {
  if (written.toLowerCase() === 'default') return { networks: [family === 4 ? '0.0.0.0/0' : '::/0'] };
  const [, name = '', mask] = /^([^/]*)(?:\/(.*))?$/s.exec(written) ?? [];
  const host = name.replace(/^\[(.*)\]$/, '$1');
  const version = isIP(host);
  if (version !== 0 && version !== family) {
    return { fault: `the source is not IPv${family}, which is all that this directive takes`, isCertain: true };
  }
  if (version === 0 && !/^\w[\w.-]*$/.test(host)) {
    return { fault: 'the source is not an address, a host name or "default"', isCertain: true };
  }
  const addresses = version === 0 ? await resolveHost(host, family) : [host];
  if (addresses.length === 0) return { fault: `the source has no IPv${family} address`, isCertain: false };

  const networks: string[] = [];
  for (const address of addresses) {
    const network = networkOf(address, mask);
    if (!network) return { fault: 'the mask of the source is not a length or a run of ones', isCertain: false };
    const { address: bytes, prefixLength } = network;
    if (bytes.some((byte, i) => byte & (0xff >> Math.min(Math.max(prefixLength - 8 * i, 0), 8)))) {
      return { fault: 'the source has bits beyond its mask, which snmpd refuses too', isCertain: true };
    }
    networks.push(`${formatIpAddress(bytes)}${prefixLength < 8 * bytes.length ? `/${prefixLength}` : ''}`);
  }
  return { networks };
}

function networkOf(address: string, mask: string | undefined) {
  try {
    return parseNetwork(mask === undefined ? address : `${address}/${mask}`);
  } catch {
    return undefined;
  }
}

/** Like snmpd, takes a name's first IPv4 address, or all its IPv6 addresses. */
export async function resolveHost(host: string, family: Family): Promise<string[]> {
  const found = await lookup(host, { family, all: true, verbatim: true }).catch(() => []);
  const addresses = found.map(({ address }) => address).filter((address) => parseIpAddress(address));
  return family === 4 ? addresses.slice(0, 1) : [...new Set(addresses)];
}
