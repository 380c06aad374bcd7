import { SnmpError, type TypedValue } from '../../sdk/index.js';
import { LIMITS } from './limits.js';

/** A value as a script is given it. `text` is printable ASCII, so it cannot end a line. */
export interface Setting {
  readonly word: string;
  readonly text: string;
  /** Whether pass_persist puts it in quotes. */
  readonly isQuoted: boolean;
}

type Status = ConstructorParameters<typeof SnmpError>[0];

const WORDS: Partial<Record<TypedValue['type'], string>> = {
  Integer32: 'integer',
  Gauge32: 'gauge',
  Counter32: 'counter',
  Counter64: 'counter64',
  TimeTicks: 'timeticks',
  IpAddress: 'ipaddress',
};

/** SNMPv1's errors, and those that are not a subagent's to give, become the nearest that is. */
const REFUSALS: readonly (readonly [word: string, status: Status])[] = [
  ['not-writable', 'notWritable'],
  ['wrong-type', 'wrongType'],
  ['wrong-length', 'wrongLength'],
  ['wrong-encoding', 'wrongEncoding'],
  ['wrong-value', 'wrongValue'],
  ['inconsistent-value', 'inconsistentValue'],
  ['inconsistent-name', 'inconsistentName'],
  ['no-access', 'noAccess'],
  ['no-creation', 'noCreation'],
  ['resource-unavailable', 'resourceUnavailable'],
  ['gen-error', 'genErr'],
  ['commit-failed', 'commitFailed'],
  ['undo-failed', 'commitFailed'],
  ['too-big', 'genErr'],
  ['no-such-name', 'noCreation'],
  ['bad-value', 'wrongValue'],
  ['read-only', 'notWritable'],
  ['authorization-error', 'noAccess'],
];

/** Throws an SnmpError for a value that cannot be passed on. */
export function settingOf({ type, value }: TypedValue): Setting {
  if (type === 'ObjectIdentifier') return { word: 'objectid', text: `.${value}`, isQuoted: true };
  const word = WORDS[type];
  if (word) return { word, text: String(value), isQuoted: false };
  if (!(value instanceof Uint8Array)) throw new SnmpError('wrongType');
  if (value.length > LIMITS.setBytes) throw new SnmpError('wrongLength');
  if (type === 'OctetString' && value.every((byte) => byte >= 0x20 && byte < 0x7f)) {
    return { word: 'string', text: Buffer.from(value).toString('latin1'), isQuoted: true };
  }
  const text = Array.from(value, (byte) => byte.toString(16).padStart(2, '0')).join(' ');
  return { word: type === 'Opaque' ? 'opaque' : 'octet', text, isQuoted: true };
}

/** As in snmpd, any answer but an error word means that the value is set. */
export function refusalIn(line: string): Status | undefined {
  return REFUSALS.find(([word]) => line.slice(0, word.length).toLowerCase() === word)?.[1];
}
