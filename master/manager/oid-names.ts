import { type Oid, parseOid } from '../../sdk/smi/oid.js';
import { wrongKind } from '../../sdk/smi/syntax.js';
import { Names } from '../names/names.js';

const BUILT_IN = new Names();

/** Every OID that a user writes is read here. Throws a TypeError or a RangeError. */
export function readOid(text: unknown, names: Pick<Names, 'expand'> = BUILT_IN): Oid {
  if (typeof text !== 'string') throw wrongKind('an OID as a string', text);
  return parseOid(names.expand(text));
}
