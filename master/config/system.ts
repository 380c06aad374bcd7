import { type Oid, parseOid } from '../../sdk/smi/oid.js';
import type { SystemConfig } from './model.js';
import { named } from './oids.js';
import { optional, type Reader } from './reader.js';
import { boolean, integer, text } from './scalars.js';
import { section } from './section.js';

// RFC 3418 2
const displayString = optional(text(255));

export const system: Reader<SystemConfig> = section({
  description: displayString,
  objectId: optional(named(parseObjectId)),
  contact: displayString,
  name: displayString,
  location: displayString,
  services: optional(integer(0, 127)),
  authenticationTraps: optional(boolean),
});

function parseObjectId(written: string): Oid {
  const oid = parseOid(written);
  // BER cannot carry fewer, and this OID is sent as a value.
  if (oid.length < 2) throw new RangeError('"objectId" has only one number; write at least two, such as 0.0');
  return oid;
}
