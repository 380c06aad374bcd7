import { parseOid } from '../../sdk/smi/oid.js';
import type { ViewFamily } from '../access/view.js';
import { quote, refusal } from './faults.js';
import { named } from './oids.js';
import { optional, type Place } from './reader.js';
import { parsed } from './scalars.js';
import { section } from './section.js';
import type { Value } from './yaml-tree.js';

/** The names that a view's entry covers. */
export type Family = Omit<ViewFamily, 'included'>;

// RFC 3415 4: vacmViewTreeFamilyMask
const MAX_MASK_OCTETS = 16;

const fields = section(
  { subtree: named(parsePattern), mask: optional(parsed(parseMask)) },
  { required: { subtree: '1.3.6.1.2.1' }, shorthand: 'subtree' },
);

/** Reads an OID, an OID with `*` for some of its numbers, or `{ subtree, mask }`. */
export async function readFamily(value: Value, place: Place): Promise<Family> {
  const { subtree: pattern, mask } = await fields(value, place);
  if (!mask) return pattern;
  if (pattern.mask.length > 0) throw refusal(value.line, 'this subtree has both "*" and a mask; use one of the two');
  return { subtree: pattern.subtree, mask };
}

/** The same for any two ways to write one family. */
export function formatFamily({ subtree, mask }: Family): string {
  return subtree.map((subid, i) => ((mask[i >> 3] ?? 0xff) & maskBit(i) ? subid : '*')).join('.');
}

function maskBit(position: number): number {
  return 0x80 >> (position & 7);
}

function parsePattern(text: string): Family {
  const parts = text.replace(/^\./, '').split('.');
  if (!parts.includes('*')) return { subtree: parseOid(text), mask: new Uint8Array() };
  try {
    const subtree = parseOid(parts.map((part) => (part === '*' ? '0' : part)).join('.'));
    const mask = new Uint8Array(Math.ceil(subtree.length / 8)).fill(0xff);
    for (const [i, part] of parts.entries()) {
      if (part === '*') mask[i >> 3] = (mask[i >> 3] as number) & ~maskBit(i);
    }
    return { subtree, mask };
  } catch (error) {
    // Show what was written, not the zeros that stood in for the wildcards.
    throw new RangeError((error as RangeError).message.replace(/^".*"/, () => quote(text)));
  }
}

function parseMask(text: string): Uint8Array {
  if (text === '') return new Uint8Array();
  const digits = text.replace(/^0x/i, '');
  const octets = /^([\da-f]{2})+$/i.test(digits) ? (digits.match(/../g) ?? []) : digits.split(/[:. ]/);
  // A lone digit could be the high or the low half of its octet.
  if (!octets.every((octet) => /^[\da-f]{2}$/i.test(octet))) {
    throw new RangeError(`${quote(text)} is not a mask; write pairs of hex digits, such as ff:a0`);
  }
  if (octets.length > MAX_MASK_OCTETS) {
    throw new RangeError(`the mask has ${octets.length} octets; shorten it to ${MAX_MASK_OCTETS} or fewer`);
  }
  return Uint8Array.from(octets, (octet) => Number.parseInt(octet, 16));
}
