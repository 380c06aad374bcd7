import {
  type AgentxAddress,
  DEFAULT_MASTER,
  formatAgentxAddress,
  MAX_SOCKET_PATH,
  parseAgentxAddress,
} from '../../sdk/agentx/address.js';
import { PROFILE_NAMES } from '../sessions/profiles.js';
import { quote, Refusal } from './faults.js';
import { canonicalHost, checkHost } from './listen.js';
import { oid } from './oids.js';
import { list, optional, originOf, type Place, type Reader } from './reader.js';
import { account, boolean, integer, keyword, parsed, resolvePath } from './scalars.js';
import { findEntry, section } from './section.js';
import { TLS_FIELDS, tlsConfig } from './tls.js';
import type { AgentxSocketConfig } from './transport-model.js';
import type { Value } from './yaml-tree.js';

/** The keys that only one transport has. */
const EXCLUSIVE = [
  { transport: 'unix', keys: ['mode', 'owner', 'group'], rule: 'a unix socket; remove it, or listen on unix:PATH' },
  { transport: 'tls', keys: Object.keys(TLS_FIELDS), rule: 'TLS; remove it, or listen on tls:HOST:PORT' },
];

const fields = section(
  {
    listen: parsed(parseSocketAddress),
    mode: optional(parsed(parseMode)),
    owner: optional(account),
    group: optional(account),
    allow: list(oid),
    profile: optional(keyword(PROFILE_NAMES)),
    bulk: optional(boolean),
    timeout: optional(integer(1, 255, 'a whole number of seconds')),
    ...TLS_FIELDS,
  },
  { required: { listen: DEFAULT_MASTER }, shorthand: 'listen' },
);

export const agentx: Reader<AgentxSocketConfig[]> = list(readSocket, {
  identify: ({ listen }) =>
    listen.transport === 'unix' ? formatAgentxAddress(listen) : `tcp:${canonicalHost(listen.host)}:${listen.port}`,
});

async function readSocket(value: Value, place: Place): Promise<AgentxSocketConfig> {
  const written = await fields(value, place);
  const misplaced = EXCLUSIVE.filter(({ transport }) => transport !== written.listen.transport).flatMap(
    ({ keys, rule }) =>
      keys
        .filter((key) => key in written)
        .map((key) => ({ line: (findEntry(value, key) ?? value).line, message: `"${key}" applies only to ${rule}` })),
  );
  if (misplaced.length > 0) throw new Refusal(misplaced);
  const { cert, key, ca, clients, ...socket } = written;
  const tls = socket.listen.transport === 'tls' && { tls: await tlsConfig(written, value, place) };
  return { ...socket, ...tls, origin: originOf(value, place) };
}

function parseSocketAddress(text: string, place: Place): AgentxAddress {
  const address = parseAgentxAddress(text);
  if (address.transport !== 'unix') {
    checkHost(address.host, 'tcp', text);
    return address;
  }
  const path = resolvePath(address.path.trim(), place);
  const bytes = Buffer.byteLength(path);
  if (bytes <= MAX_SOCKET_PATH) return { transport: 'unix', path };
  throw new RangeError(`the socket's full path is ${bytes} bytes long; choose one of ${MAX_SOCKET_PATH} or fewer`);
}

/** Always octal, as for chmod. */
function parseMode(text: string): number {
  const digits = /^(?:0o?)?([0-7]{3})$/i.exec(text)?.[1];
  if (!digits) throw new RangeError(`"mode" cannot be ${quote(text)}; write three octal digits, such as 0660`);
  return Number.parseInt(digits, 8);
}
