import { parseIpAddress } from '../../sdk/smi/ip-address.js';

/** An IPv4 or IPv6 prefix. */
export interface Network {
  readonly address: Uint8Array;
  readonly prefixLength: number;
}

/** Reads `ADDRESS`, `ADDRESS/LENGTH` or `ADDRESS/NETMASK`. Throws a RangeError that says what is wrong. */
export function parseNetwork(text: string): Network {
  const refuse = (cause: string) => new RangeError(`${JSON.stringify(text)} is not a network: ${cause}`);
  const [host = '', suffix, ...rest] = text.split('/');
  const address = parseIpAddress(host);
  if (!address || rest.length > 0) throw refuse('write an address or a prefix, such as 10.0.0.0/8 or ::1');

  const bits = address.length * 8;
  const prefixLength = suffix === undefined ? bits : /^\d+$/.test(suffix) ? Number(suffix) : maskLength(suffix, bits);
  if (prefixLength === undefined || prefixLength > bits) throw refuse(`after "/" write a length from 0 to ${bits}`);
  return { address, prefixLength };
}

function maskLength(text: string, bits: number): number | undefined {
  const digits = Array.from(parseIpAddress(text) ?? [], (byte) => byte.toString(2).padStart(8, '0')).join('');
  return digits.length === bits ? /^(1*)0*$/.exec(digits)?.[1]?.length : undefined;
}
