import { formatOid, MAX_OID_LENGTH, parseOid } from '../../../sdk/smi/oid.js';
import { quote } from '../faults.js';
import { named } from '../oids.js';
import type { Reader } from '../reader.js';

/** An OID or a name, as the dotted numbers at which the SDK can declare an object. */
export const servedOid: Reader<string> = named((dotted) => {
  const oid = parseOid(dotted);
  if (oid.length >= 2 && oid.length < MAX_OID_LENGTH) return formatOid(oid);
  throw new RangeError(`nothing can be served at ${quote(dotted)}; write 2 to ${MAX_OID_LENGTH - 1} numbers`);
});
