import { isIPv4, isIPv6 } from 'node:net';
import { withoutZone } from '../transport/host.js';
import { badArgument, text } from './arguments.js';
import type { Destination } from './link.js';

export const AGENT_PORT = 161;
export const NOTIFICATION_PORT = 162;

const IMPLIED = { any: { 4: '0.0.0.0', 6: '::' }, loopback: { 4: '127.0.0.1', 6: '::1' } };
const FORM =
  /^(?:(?<protocol>udp|tcp)(?<six>6)?:|(?!(?:udp6?|tcp6?|tls|dtls|unix)(?::|$)))(?:(?<lone>\d+)|(?:\[(?<inner>.+)\]|(?<name>\w[\w.-]*))(?::(?<digits>\d+))?)$/i;

/**
 * Reads an address as the configuration does, whose parser cannot be loaded without YAML's. `implied` is the host of
 * a port that stands alone.
 */
export function readAddress(value: unknown, defaultPort: number, implied: keyof typeof IMPLIED): Destination {
  const { protocol, six, lone, inner, name, digits } = FORM.exec(text('address', value, 1, 300))?.groups ?? {};
  const host = lone ? IMPLIED[implied][six ? 6 : 4] : (inner ?? name);
  const isBadName = name && (isIPv4(name) ? six : /\.\.|(^|\.)\d+\.?$/.test(name));
  if (!host || isBadName || (inner && !isIPv6(withoutZone(inner))))
    throw badArgument('address', 'write HOST[:PORT], tcp:HOST:PORT, or udp6:[ADDRESS]:PORT for IPv6');
  const port = Number(lone ?? digits ?? defaultPort);
  if (port < 1 || port > 65_535) throw badArgument('address', 'write a port from 1 to 65535');
  const transport = protocol?.toLowerCase() === 'tcp' ? 'tcp' : 'udp';
  return { transport: six || inner ? `${transport}6` : transport, host, port };
}
