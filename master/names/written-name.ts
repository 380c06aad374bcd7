import { MAX_OID_LENGTH } from '../../sdk/smi/oid.js';
import { quote } from '../config/faults.js';

export interface WrittenName {
  readonly module: string | undefined;
  /** Numbers, `*`, words, and strings with their quotes. */
  readonly parts: readonly string[];
}

const PART = /("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[\w-]+|\*)(?:\.(?!$)|$)/gy;

/** Whether this is more than numbers and wildcards, well or badly written. */
export function hasNames(text: string): boolean {
  return /^\.?[a-z]|::|\.["']/i.test(text);
}

export function isWord(part: string): boolean {
  return /^[a-z]/i.test(part);
}

/** Splits `MODULE::name.suffix`. Throws a RangeError. */
export function splitName(text: string): WrittenName {
  const [prefix = '', module] = /^([\w-]+)::|^\./.exec(text) ?? [];
  const matches = [...text.slice(prefix.length).matchAll(PART)];
  const parts = matches.map(([, part = '']) => part);
  const isWhole = prefix + parts.join('.') === text && parts.length <= MAX_OID_LENGTH;
  if (isWhole && (!module || isWord(parts[0] ?? ''))) return { module, parts };
  throw new RangeError(
    `${quote(text)} is not an OID: write numbers or a name, such as 1.3.6.1.2.1.1, sysName.0 or IF-MIB::ifDescr.1`,
  );
}
