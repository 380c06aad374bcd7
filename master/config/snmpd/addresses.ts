import { isIPv6 } from 'node:net';

const TRANSPORT = /^(udp|tcp)(6|v6|ipv6)?(?::|$)|^(ipv6):/i;
const OTHER_TRANSPORT = /^(\/|(unix|ssh|d?tls|dtlsudp6?|tlstcp6?|ipx|aal5pvc|pvc|alias):)/i;

export function isOtherTransport(address: string): boolean {
  return OTHER_TRANSPORT.test(address);
}

/** Respells one of Net-SNMP's UDP or TCP addresses as the YAML has it. `port` is for one that has none. */
export function endpointOf(address: string, port: number | string): string {
  const [prefix = '', protocol = 'udp', suffix, bareSix] = TRANSPORT.exec(address) ?? [];
  const rest = address.slice(prefix.length);
  const target = isIPv6(rest.replace(/%.*/, '')) ? `[${rest}]` : rest.replace(/^:(?=\d+$)/, '');
  const transport = `${protocol.toLowerCase()}${suffix || bareSix || target.startsWith('[') ? '6' : ''}`;
  if (target === '') return `${transport}:${port}`;
  return /(^|:)\d+$/.test(target) ? `${transport}:${target}` : `${transport}:${target}:${port}`;
}

/** The addresses of a list with commas between. */
export function splitAddresses(text: string): string[] {
  return text
    .replace(/[ \t]#.*/s, '')
    .split(/[, \t]+/)
    .filter(Boolean)
    .map((address) => address.replace(/^(["'])(.*)\1$/, '$2'));
}
