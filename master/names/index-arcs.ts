import { isIPv4 } from 'node:net';
import type { MibIndexPart } from '../../sdk/mib/model.js';
import type { Oid } from '../../sdk/smi/oid.js';
import { quote } from '../config/faults.js';
import { addressType, fixedSize, type Instance, quoteFor } from './instance.js';

/**
 * The numbers for a string in quotes that follows `instance`. Where the index is known the string must fit it, since
 * the wrong quotes would name a row that does not exist, and a view would then fail to hide the one that does.
 */
export function stringArcs(written: string, instance: Instance | undefined): Oid {
  const text = written.slice(1, -1).replace(/\\(.)/g, '$1');
  const bytes = instance ? fittingBytes(text, written.charAt(0), instance) : [...Buffer.from(text)];
  return written.startsWith('"') ? [bytes.length, ...bytes] : bytes;
}

function fittingBytes(text: string, mark: string, { values, next: part, rest }: Instance): Oid {
  if (part?.syntax.base !== 'OctetString' || rest.length > 0)
    throw new RangeError(`the index has no string where ${quote(text)} is; check the parts before it`);
  if (mark !== quoteFor(part))
    throw new RangeError(`write ${part.name} in ${mark === '"' ? 'single' : 'double'} quotes, as ${reason(part)}`);
  const type = addressType(part, values.at(-1)) ?? 0;
  const bytes = type >= 1 && type <= 4 ? addressBytes(text, type, part) : [...Buffer.from(text)];
  const size = fixedSize(part) ?? bytes.length;
  if (size !== bytes.length) throw new RangeError(`${part.name} has ${size} bytes, and ${quote(text)} does not`);
  return bytes;
}

function reason(part: MibIndexPart): string {
  return `its length is ${quoteFor(part) === '"' ? '' : 'not '}part of the OID`;
}

/** The forms in which an address is shown. */
function addressBytes(text: string, type: number, { name }: MibIndexPart): Oid {
  if (type === 1 && isIPv4(text)) return text.split('.').map(Number);
  if (type === 2 && /^[\da-f]{2}(:[\da-f]{2}){15}$/i.test(text))
    return [...Buffer.from(text.replaceAll(':', ''), 'hex')];
  throw new RangeError(`${quote(text)} does not fit ${name}; write its length and its bytes as numbers`);
}
