import type { LogTarget } from '../../log/sinks.js';
import type { Level } from '../../log/throttled-log.js';

/** Syslog's priorities, by snmpd's letters, from emergency (0) to debug (7). */
const PRIORITY_LETTERS = '!acewnid';
/** The priorities that each of our levels stands for. */
const PRIORITIES: readonly [Level, number, number][] = [
  ['error', 0, 3],
  ['warn', 4, 4],
  ['info', 5, 6],
  ['debug', 7, 7],
];
const PRIORITY = /^([0-7!acewnid])(?:-([0-7!acewnid]))?/i;

/**
 * Reads the value of -L, such as `sd`, `Ow`, `S0-4d` or `f`. `nextWord` gives what is not attached. Undefined for `n`.
 * Throws a RangeError with the cause and the fix.
 */
export function parseLogFlag(value: string, nextWord: () => string | undefined): LogTarget | undefined {
  const letter = value.charAt(0);
  const kind = letter.toLowerCase();
  if (!/^[eonfs]$/.test(kind)) throw new RangeError('-L needs e, o, n, f or s; write it as in -Lo or -Lf FILE');
  let rest = value.slice(1).replace(/^[ =:]+/, '');
  let levels = PRIORITIES.map(([level]) => level);
  if (letter !== kind) {
    rest ||= nextWord() ?? '';
    const [written, first, last] = PRIORITY.exec(rest) ?? [];
    if (!written || !first) throw new RangeError(`-L${letter} needs a priority; write it as in -L${letter} 0-4`);
    levels = levelsBetween(last ? priorityOf(first) : 0, priorityOf(last ?? first));
    rest = rest.slice(written.length).trimStart();
  }
  if (kind === 'n') return undefined;
  if (kind === 'e' || kind === 'o') return { kind: kind === 'e' ? 'stderr' : 'stdout', levels };
  rest ||= nextWord() ?? '';
  if (kind === 's') return { kind: 'syslog', facility: parseFacility(rest), levels };
  if (!rest) throw new RangeError(`-L${letter} needs a file; write it as in -Lf /var/log/snmpd.log`);
  return { kind: 'file', path: rest, levels };
}

function parseFacility(word: string): string {
  if (/^(local)?[0-7]$/i.test(word)) return `local${word.slice(-1)}`;
  if (/^d/i.test(word)) return 'daemon';
  if (/^u/i.test(word)) return 'user';
  throw new RangeError(`${JSON.stringify(word)} is no syslog facility; write d, u or 0 to 7, as in -Lsd`);
}

function priorityOf(character: string): number {
  return /\d/.test(character) ? Number(character) : PRIORITY_LETTERS.indexOf(character.toLowerCase());
}

function levelsBetween(one: number, other: number): Level[] {
  const [from, to] = [Math.min(one, other), Math.max(one, other)];
  return PRIORITIES.filter(([, first, last]) => first <= to && last >= from).map(([level]) => level);
}
