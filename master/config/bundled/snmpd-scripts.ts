// Each function takes a line of snmpd.conf without its directive, and gives one entry for the `options` of
// scripts.ts or overrides.ts. Those readers check the values and turn names into numbers. A RangeError has
// `cause; fix`.

import type { OverrideOptions, OverrideType } from '../../../subagents/overrides/options.js';
import type { ExecOptions, ExtendOptions, PassOptions } from '../../../subagents/scripts/options.js';
import { quote } from '../faults.js';
import { splitWords } from '../snmpd/words.js';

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
  return parseSubtree(line, splitWords);
}

/** `pass_persist`, for the list `passPersist`. Here snmpd gives quotes and backslashes no meaning. */
export function parsePassPersist(line: string): PassOptions {
  return parseSubtree(line, (command) => command.match(/\S+/g) ?? []);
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

/** `override`, for the list `values` of the overrides subagent. As in snmpd, words after the value are ignored. */
export function parseOverride(line: string): OverrideOptions {
  const words = splitWords(line);
  const writable = words[0] === '-rw';
  const [oid, typeWord, value] = words.slice(writable ? 1 : 0);
  const type = OVERRIDE_TYPES.get(typeWord?.toLowerCase() ?? '');
  if (typeWord !== undefined && !type) {
    throw new RangeError(`${quote(typeWord)} is no type; write one of ${[...OVERRIDE_TYPES.keys()].join(', ')}`);
  }
  if (!oid || !type || (value === undefined && type !== 'Null')) {
    throw new RangeError('the OID, the type or the value is missing; write [-rw] OID TYPE VALUE');
  }
  return { oid, type, ...overrideValue(type, value ?? ''), ...(writable && { writable }) };
}

function overrideValue(type: OverrideType, word: string): Pick<OverrideOptions, 'value' | 'hex'> {
  if (type === 'Null') return {};
  if (type === 'OctetString' && word.startsWith('0x')) return { hex: (word.length % 2 ? '0' : '') + word.slice(2) };
  if (type === 'OctetString' || type === 'ObjectIdentifier' || type === 'IpAddress') return { value: word };
  const number = leadingInteger(word);
  if (number === undefined) throw new RangeError(`the value ${quote(word)} is no number; write a whole one`);
  const wraps = number < 0n && type !== 'Integer32';
  return { value: `${wraps ? BigInt.asUintN(type === 'Counter64' ? 64 : 32, number) : number}` };
}

/** As C reads it: 0x10 is 16 and 010 is 8. */
function leadingInteger(word: string): bigint | undefined {
  const [, sign, digits] = /^([+-]?)(0x[\da-f]{1,30}|0[0-7]{0,30}|\d{1,30})/i.exec(word) ?? [];
  if (digits === undefined) return undefined;
  return BigInt(digits.replace(/^0(?=\d)/, '0o')) * (sign === '-' ? -1n : 1n);
}

function parseNamed(line: string, isShell: boolean): ExtendOptions {
  let shell = isShell;
  let cacheTime: number | undefined;
  let [word, rest] = firstWord(line);
  for (; word === '-cacheTime' || word === '-execType'; [word, rest] = firstWord(rest)) {
    const [setting = '', after] = firstWord(rest);
    rest = after;
    if (word === '-execType') shell ||= setting === 'sh';
    else if (/^-?\d{1,9}$/.test(setting)) cacheTime = Math.max(Number(setting), -1);
    else throw new RangeError(`-cacheTime cannot be ${quote(setting)}; write a whole number of seconds`);
  }
  // Only the leading dot tells an OID from a name.
  const oid = word?.startsWith('.') ? word : undefined;
  const [name, afterName] = oid ? firstWord(rest) : [word, rest];
  const [program, args] = firstWord(afterName);
  if (name === undefined || !program?.trim()) {
    throw new RangeError('the name or the program is missing; write NAME PROG ARGS');
  }
  // snmpd joins the two again before it splits them or calls the shell, so a program in quotes may hold arguments.
  const command = shell ? [program, args].filter(Boolean) : splitWords(`${program} ${args}`);
  return {
    name,
    command,
    ...(command[0] !== program && { shownCommand: program }),
    ...(command.slice(1).join(' ') !== args && { shownArgs: args }),
    ...(shell && { shell }),
    ...(oid && { oid }),
    ...(cacheTime !== undefined && { cacheTime }),
  };
}

function withoutOid(entry: ExtendOptions): ExecOptions {
  if (entry.oid === undefined) return entry;
  throw new RangeError('this directive takes no OID, and snmpd ignores the line; remove it, or use "extend"');
}

function parseSubtree(line: string, split: (command: string) => string[]): PassOptions {
  const [flag = '', written] = /^\s*-p\s*(\S*)/.exec(line) ?? [];
  const priority = written === undefined ? undefined : Number(leadingInteger(written) ?? -1);
  if (priority !== undefined && (priority < 0 || priority > 255)) {
    throw new RangeError(`the priority cannot be ${quote(written ?? '')}; write a number from 1 to 255`);
  }
  const [oid, rest] = firstWord(line.slice(flag.length));
  if (oid?.startsWith('-')) throw new RangeError(`${quote(oid)} is no option here; write [-p PRIORITY] OID PROG ARGS`);
  // Even within quotes, the command ends at either of these.
  const command = split(rest.replace(/[#;].*/s, ''));
  if (!oid || command.length === 0) {
    throw new RangeError('the OID or the program is missing; write [-p PRIORITY] OID PROG ARGS');
  }
  return { oid: oid.replace(/\.$/, ''), command, ...(priority !== undefined && { priority: Math.max(priority, 1) }) };
}

/** One step of `splitWords`, for where the rest of the line is needed as it was written. */
function firstWord(line: string): [word: string | undefined, rest: string] {
  const text = line.trim();
  if (text === '' || text.startsWith('#')) return [undefined, ''];
  const [whole = ''] = /^(?:"(?:\\.|[^"])*"?|'(?:\\.|[^'])*'?|(?:\\.|[^ \t])+)/s.exec(text) ?? [];
  const rest = text.slice(whole.length).trimStart();
  return [splitWords(whole)[0], rest.startsWith('#') ? '' : rest];
}
