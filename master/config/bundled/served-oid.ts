import { formatOid, parseOid } from '../../../sdk/smi/oid.js';
import { named } from '../oids.js';
import type { Reader } from '../reader.js';

/** An OID or a name, as the dotted numbers that the SDK takes. */
export const servedOid: Reader<string> = named((dotted) => formatOid(parseOid(dotted)));
