import { SNMP_V1, SNMP_V2C } from '../message/community-model.js';
import { localiser } from '../security/usm/keys.js';
import { AGENT_PORT, NOTIFICATION_PORT, readAddress } from './address-argument.js';
import { badArgument, fields, optionalEngineId, text, wholeNumber } from './arguments.js';
import { CommunityDialect } from './community-dialect.js';
import type { Dialect, PeerScope } from './dialect.js';
import type { PeerSettings } from './peer.js';
import { sendingEngine } from './stateless-engine.js';
import { readUser } from './user-argument.js';
import { V3Dialect } from './v3-dialect.js';

const V3_KEYS = ['user', 'context', 'contextEngineId', 'engineId'] as const;
const KEYS = ['address', 'version', 'community', ...V3_KEYS, 'timeout', 'retries'] as const;
type Given = { readonly [key in (typeof KEYS)[number]]?: unknown };

/** Checks `ManagerOptions`. */
export function readPeerOptions(options: unknown): { agent: PeerSettings; receiver: PeerSettings; scope: PeerScope } {
  const given = fields('options', options, KEYS);
  const dialect = dialectMaker(given);
  const settings = (defaultPort: number) => ({
    to: readAddress(given.address, defaultPort, 'send to'),
    dialect: dialect(),
    timeout: milliseconds(given.timeout ?? 1),
    retries: wholeNumber('retries', given.retries ?? 5, 0),
  });
  const scope = {
    context: text('context', given.context ?? '', 0, 32),
    contextEngineId: optionalEngineId('contextEngineId', given.contextEngineId),
  };
  return { agent: settings(AGENT_PORT), receiver: settings(NOTIFICATION_PORT), scope };
}

function milliseconds(seconds: unknown): number {
  if (typeof seconds === 'number' && seconds >= 0.01 && seconds <= 3600) return Math.round(seconds * 1000);
  throw badArgument('timeout', 'expected seconds, from 0.01 to 3600');
}

function dialectMaker(given: Given): () => Dialect {
  if ((given.community === undefined) === (given.user === undefined))
    throw badArgument('options', 'give either "community" or "user"');
  const version = given.version ?? (given.user === undefined ? 'v2c' : 'v3');
  if (version === 'v3') {
    if (given.user === undefined) throw badArgument('version', 'v3 takes a "user", not a "community"');
    const { name, credentials } = readUser('user', given.user);
    const id = optionalEngineId('engineId', given.engineId);
    const identity = {
      userName: name,
      keysFor: localiser(credentials),
      remoteEngineId: id,
      trapEngine: sendingEngine(id),
    };
    return () => new V3Dialect(identity);
  }
  if (version !== 'v1' && version !== 'v2c') throw badArgument('version', 'choose from v1, v2c, v3');
  const stray = V3_KEYS.find((key) => given[key] !== undefined);
  if (stray) throw badArgument(stray, `only v3 has it, and the version is ${version}`);
  const community = Buffer.from(text('community', given.community, 0, 255));
  return () => new CommunityDialect(version === 'v1' ? SNMP_V1 : SNMP_V2C, () => community);
}
