import { type Oid, parseOid } from '../../sdk/smi/oid.js';
import { wrongKind } from '../../sdk/smi/syntax.js';

/** The only names that Net-SNMP knows without MIBs. */
const ROOTS = ['ccitt', 'iso', 'joint-iso-ccitt'];

/** Every OID that a user writes is read here. Throws a TypeError or a RangeError. */
export function readOid(text: unknown): Oid {
  if (typeof text !== 'string') throw wrongKind('an OID as a string', text);
  return parseOid(
    text.replace(/^\.?([a-z-]+)(?=\.|$)/, (all, name) => (ROOTS.includes(name) ? `${ROOTS.indexOf(name)}` : all)),
  );
}

/** Every OID in a command's text is written here, from the dotted form that results have. */
export function showOid(dotted: string, numeric: boolean): string {
  return numeric ? `.${dotted}` : dotted.replace(/^\d+/, (root) => ROOTS[Number(root)] ?? root);
}
