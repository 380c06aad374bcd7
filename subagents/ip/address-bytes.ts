import { endianness } from 'node:os';

/** The 4 or 16 bytes of an IP address. */
export type Bytes = readonly number[];

const LITTLE_ENDIAN = endianness() === 'LE';

/** The text must be an address. A zone is left out. */
export function parseAddress(text: string): Bytes {
  if (!text.includes(':')) return text.replace(/%.*/, '').split('.').map(Number);
  const [head = [], tail = []] = text.replace(/%.*/, '').split('::').map(parseGroups);
  return [...head, ...new Array<number>(16 - head.length - tail.length).fill(0), ...tail];
}

function parseGroups(groups: string): number[] {
  return (groups ? groups.split(':') : []).flatMap((group) => {
    if (group.includes('.')) return group.split('.').map(Number);
    const word = Number.parseInt(group, 16);
    return [word >> 8, word & 0xff];
  });
}

export function formatAddress(bytes: Bytes): string {
  if (bytes.length === 4) return bytes.join('.');
  return Buffer.from(bytes)
    .toString('hex')
    .replace(/.{4}(?!$)/g, '$&:');
}

/** The socket and route files print each four bytes as one number of this machine's. */
export function parseKernelWords(hex: string): Bytes {
  const bytes: number[] = [];
  for (let at = 0; at < hex.length; at += 8) {
    const word = Number.parseInt(hex.slice(at, at + 8), 16);
    if (LITTLE_ENDIAN) bytes.push(word & 0xff, (word >>> 8) & 0xff, (word >>> 16) & 0xff, word >>> 24);
    else bytes.push(word >>> 24, (word >>> 16) & 0xff, (word >>> 8) & 0xff, word & 0xff);
  }
  return bytes;
}

/** The first `length` bits, and zeros after them. */
export function prefixOf(bytes: Bytes, length: number): Bytes {
  return bytes.map((byte, at) => byte & (0xff00 >> Math.min(Math.max(length - 8 * at, 0), 8)));
}

export function lengthOfMask(mask: Bytes): number {
  return mask.reduce((bits, byte) => bits + Math.clz32(~(byte << 24)), 0);
}

export function isLinkLocal([first, second = 0, ...rest]: Bytes): boolean {
  return rest.length === 2 ? first === 169 && second === 254 : first === 0xfe && (second & 0xc0) === 0x80;
}

/** As in snmpd, a link-local address has no zone. */
export function addressTypeOf(bytes: Bytes): 'ipv4' | 'ipv6' {
  return bytes.length === 4 ? 'ipv4' : 'ipv6';
}
