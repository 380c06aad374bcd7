// Each function takes a line of snmpd.conf without its directive, and gives one entry for the `options` of
// scripts.ts or overrides.ts. Those readers check the values and turn names into numbers. A RangeError has
// `cause; fix`.

import type { OverrideOptions, OverrideType } from '../../../subagents/overrides/options.js';
import type { ExecOptions, ExtendOptions, PassOptions } from '../../../subagents/scripts/options.js';
import { quote } from '../faults.js';

/** `extend`, for the list `extend`. */
export function parseExtend(line: string): ExtendOptions {
  return parseNamed(line, false);
}

/** `extend-sh`, for the list `extend`. */
export function parseExtendSh(line: string): ExtendOptions {
  return parseNamed(line, true);
}

/** `exec`, for the list `exec`. */
export function parseExec(line: string): ExecOptions {
  return withoutOid(parseNamed(line, false));
}

/** `sh`, for the list `exec`. */
export function parseSh(line: string): ExecOptions {
  return withoutOid(parseNamed(line, true));
}

/** `pass`, for the list `pass`. */
export function parsePass(line: string): PassOptions {
  const [, priority, oid, rest = ''] = /^\s*(?:-p\s*(\d+)\s+)?(\.?\d[\d.]*)\s*([^#;]*)/.exec(line) ?? [];
  if (!oid || !rest) throw new RangeError('the OID or the program is missing; write [-p PRIORITY] OID PROG ARGS');
  return { oid, command: splitWords(rest), ...(priority && { priority: Number(priority) }) };
}

/** `pass_persist`, for the list `passPersist`. */
export function parsePassPersist(line: string): PassOptions {
  return parsePass(line);
}

const OVERRIDE_TYPES = new Map<string, OverrideType>([
  ['integer', 'Integer32'],
  ['uinteger', 'Gauge32'],
  ['unsigned', 'Gauge32'],
  ['counter', 'Counter32'],
  ['counter64', 'Counter64'],
  ['timeticks', 'TimeTicks'],
  ['octet_str', 'OctetString'],
  ['object_id', 'ObjectIdentifier'],
  ['ipaddress', 'IpAddress'],
  ['null', 'Null'],
]);

/** `override`, for the list `values` of the overrides subagent. */
export function parseOverride(line: string): OverrideOptions {
  const words = splitWords(line);
  const writable = words[0] === '-rw';
  const [oid = '', typeWord = '', value] = words.slice(writable ? 1 : 0);
  const type = OVERRIDE_TYPES.get(typeWord.toLowerCase());
  if (!type)
    throw new RangeError(`${quote(typeWord)} is no type; write one of ${[...OVERRIDE_TYPES.keys()].join(', ')}`);
  return { oid, type, ...(type !== 'Null' && { value }), ...(writable && { writable }) };
}

function parseNamed(line: string, shell: boolean): ExtendOptions {
  const words = splitWords(line);
  const oid = words[0]?.startsWith('.') ? words.shift() : undefined;
  const [name, ...command] = words;
  if (!name || command.length === 0) throw new RangeError('the name or the program is missing; write NAME PROG ARGS');
  return { name, command, ...(oid && { oid }), ...(shell && { shell }) };
}

function withoutOid(entry: ExtendOptions): ExecOptions {
  if (entry.oid === undefined) return entry;
  throw new RangeError('this directive takes no OID; write "extend" in its place');
}

function splitWords(line: string): string[] {
  return [...line.matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g)].map((match) => match[1] ?? match[2] ?? match[3] ?? '');
}
