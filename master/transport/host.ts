import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';

export function withoutZone(host: string): string {
  return host.replace(/%.*/s, '');
}

/** As opposed to a name. The zone is left out because Node's test refuses some interfaces' names, such as br_lan. */
export function isAddress(host: string): boolean {
  return isIP(withoutZone(host)) !== 0;
}

export function isWildcard(host: string): boolean {
  return isAddress(host) && /^[0.:]+$/.test(host);
}

/** fe80::/10 (RFC 4291 2.4) */
export function isLinkLocal(host: string): boolean {
  return /^fe[89ab][\da-f]:/i.test(host);
}

export async function resolveHost(host: string, family?: 4 | 6): Promise<string> {
  return isAddress(host) ? host : (await lookup(host, { family })).address;
}
