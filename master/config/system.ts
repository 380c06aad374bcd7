import { hostname, machine, release, type, version } from 'node:os';
import { type Oid, parseOid } from '../../sdk/smi/oid.js';
import { displayString as fitted } from '../mibs/display-string.js';
import type { SystemConfig } from './model.js';
import { named } from './oids.js';
import { optional, type Reader } from './reader.js';
import { boolean, integer, keyword, text } from './scalars.js';
import { section } from './section.js';

// RFC 3418 2
const displayString = optional(text(255));

const writable = {
  contact: displayString,
  name: displayString,
  location: displayString,
  authenticationTraps: optional(boolean),
};

const fields = section({
  description: displayString,
  objectId: optional(named(parseObjectId)),
  ...writable,
  services: optional(integer(0, 127)),
  initial: section(writable),
  defaults: optional(keyword(['agentxd', 'snmpd'])),
});

/** NET-SNMP-TC's netSnmpAgentOIDs, and what it has for any other system. */
const AGENT_OIDS = [1, 3, 6, 1, 4, 1, 8072, 3, 2];
const PLATFORMS: Readonly<Record<string, number>> = {
  sunos: 3,
  netbsd: 7,
  freebsd: 8,
  linux: 10,
  openbsd: 12,
  win32: 13,
  aix: 15,
  darwin: 16,
};
const UNKNOWN_PLATFORM = 255;

export const system: Reader<SystemConfig> = async (value, place) => {
  const { defaults, ...written } = await fields(value, place);
  if (defaults !== 'snmpd') return written;
  return {
    description: fitted(`${type()} ${hostname()} ${release()} ${version()} ${machine()}`),
    objectId: [...AGENT_OIDS, PLATFORMS[process.platform] ?? UNKNOWN_PLATFORM],
    ...written,
    initial: { contact: 'root', location: 'Unknown', ...written.initial },
  };
};

function parseObjectId(written: string): Oid {
  const oid = parseOid(written);
  // BER cannot carry fewer, and this OID is sent as a value.
  if (oid.length < 2) throw new RangeError('"objectId" has only one number; write at least two, such as 0.0');
  return oid;
}
