import { resolve } from 'node:path';
import { DEFAULT_MASTER } from '../../../sdk/agentx/address.js';
import { quote } from '../faults.js';
import { canonicalHost, parseEndpoint } from '../listen.js';
import { endpointOf, isOtherTransport, splitAddresses } from './addresses.js';
import type { Conf, Line } from './conf.js';
import { at, type Draft } from './document.js';
import { splitWords, usage } from './words.js';

const SNMP_PORT = 161;

/** Every agentaddress adds to the list. */
export async function readListen(conf: Conf): Promise<Draft> {
  const addresses = new Map<string, Draft>();
  const last = conf.all('agentaddress').at(-1);
  await conf.read({
    agentaddress(line) {
      for (const address of splitAddresses(line.rest)) {
        if (isOtherTransport(address)) {
          conf.warn(line, `${quote(address)} is left out, since only UDP and TCP are supported`);
          continue;
        }
        const { transport, host, port } = parseEndpoint(endpointOf(address, SNMP_PORT), SNMP_PORT, 'listen on');
        const endpoint = `${transport}:${canonicalHost(host).startsWith('[') ? canonicalHost(host) : host}:${port}`;
        addresses.set(endpoint, at(line, endpoint));
      }
      if (addresses.size === 0 && line === last) {
        throw new RangeError('no address is left to listen on; add one for UDP or TCP');
      }
    },
  });
  return addresses.size > 0 ? [...addresses.values()] : [`udp:0.0.0.0:${SNMP_PORT}`];
}

export async function readRunAs(conf: Conf): Promise<Draft> {
  const last: Record<string, { line: Line; name: string } | undefined> = {};
  const account = (line: Line) => {
    const [name] = splitWords(line.rest.replace(/^#(?=\d)/, ''));
    if (!name) throw usage('a name or a number');
    last[line.name] = { line, name };
  };
  await conf.read({ agentuser: account, agentgroup: account });
  const { agentuser: user, agentgroup: group } = last;
  if (user && !/^(root|0)$/.test(user.name))
    return at(user.line, { user: user.name, group: group && at(group.line, group.name), supplementaryGroups: true });
  if (group && !/^(root|0)$/.test(group.name))
    conf.warn(group.line, 'it is ignored without an agentuser other than root');
  return undefined;
}

const SECONDS: Readonly<Record<string, number>> = { '': 1, s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };
const MAX_TIMEOUT = 255;

export async function readAgentx(conf: Conf): Promise<Draft> {
  let master: Line | undefined;
  let sockets: { line: Line; addresses: string[] } | undefined;
  let permissions: Record<string, Draft> = {};
  const patience: { seconds?: number; retries?: number } = {};
  await conf.read({
    master(line) {
      const [word = ''] = splitWords(line.rest);
      if (!/^(agentx|all|yes|on|no|off)$/i.test(word)) throw usage('master agentx');
      master = /^(no|off)$/i.test(word) ? undefined : line;
    },
    agentXSocket(line) {
      sockets = { line, addresses: splitAddresses(line.rest).map((address) => socketOf(address, line.folder)) };
    },
    agentXPerms: (line) => (permissions = permissionsOf(line)),
    agentXTimeout(line) {
      const [, digits, unit = ''] = /^(\d+)([smhdw]?)(?:\s|$)/i.exec(line.rest) ?? [];
      if (!digits) throw usage('a number of seconds');
      patience.seconds = Number(digits) * (SECONDS[unit.toLowerCase()] as number);
    },
    agentXRetries(line) {
      if (!/^\d+(\s|$)/.test(line.rest)) throw usage('a whole number');
      patience.retries = Number.parseInt(line.rest, 10);
    },
  });
  if (!master) return undefined;
  // The master never sends a request twice, so it waits as long as all of snmpd's attempts take.
  const { seconds = 1, retries = 5 } = patience;
  const timeout =
    Object.keys(patience).length > 0 ? Math.min(Math.max(seconds * (retries + 1), 1), MAX_TIMEOUT) : undefined;
  const { line, addresses } = sockets ?? { line: master, addresses: [DEFAULT_MASTER] };
  return [...new Set(addresses)].map((listen) =>
    at(line, { listen, ...(listen.startsWith('unix:') && permissions), timeout }),
  );
}

function socketOf(address: string, folder: string): string {
  if (/^(unix:|\.{0,2}\/)/i.test(address)) return `unix:${resolve(folder, address.replace(/^unix:/i, ''))}`;
  if (/^udp/i.test(address) || isOtherTransport(address)) throw usage('the path of a socket, or tcp:HOST:PORT');
  return `tcp:${address.replace(/^tcp(6|v6|ipv6)?:/i, '')}`;
}

function permissionsOf(line: Line): Record<string, Draft> {
  const [socket = '', folder = '777', owner, group] = splitWords(line.rest);
  if (![socket, folder].every((mode) => /^[0-7]{1,5}$/.test(mode))) throw usage('SOCKPERMS [DIRPERMS [USER [GROUP]]]');
  // The folder is left as it is, so whoever its mode would keep out is kept out by the socket's.
  const folderMode = Number.parseInt(folder, 8) || 0o777;
  const admitted = 0o700 | (folderMode & 0o010 ? 0o070 : 0) | (folderMode & 0o001 ? 0o007 : 0);
  const mode = `0${(Number.parseInt(socket, 8) & admitted).toString(8).padStart(3, '0')}`;
  return { mode: at(line, mode), owner: at(line, owner), group: at(line, group) };
}
