import { MAX_OID_LENGTH } from '../../../sdk/smi/oid.js';
import type {
  ExecOptions,
  ExtendOptions,
  Options,
  PassOptions,
  ScriptOptions,
} from '../../../subagents/scripts/options.js';
import { quote, refusal } from '../faults.js';
import { list, optional, type Reader } from '../reader.js';
import { boolean, integer, parsed, resolvePath, text, textOf } from '../scalars.js';
import { findEntry, section } from '../section.js';
import { servedOid } from './served-oid.js';

const NS_EXTEND_OBJECTS = '1.3.6.1.4.1.8072.1.3.2';
const DAY = 86_400;
const seconds = (min: number, max: number) => optional(integer(min, max, 'a whole number of seconds'));

const script = {
  command: list(textOf, { ifEmpty: '"command" is empty; write a program and its arguments, such as [/bin/df, -k]' }),
  shell: optional(boolean),
};

const output = {
  name: text(255),
  ...script,
  timeout: seconds(1, 3600),
  shownCommand: optional(textOf),
  shownArgs: optional(textOf),
  cacheTime: optional(parsed(parseCacheTime)),
  refresh: seconds(1, DAY),
  maxStale: seconds(0, 7 * DAY),
};
const NAMED = { required: { name: 'distro', command: '[/usr/bin/distro]' } };

const exec = runnable(section(output, NAMED));
const extend = runnable(section({ ...output, oid: optional(servedOid) }, NAMED));
const pass = runnable(
  section(
    { oid: servedOid, ...script, timeout: seconds(1, 250), priority: optional(integer(1, 255)) },
    { required: { oid: '1.3.6.1.4.1.32473.1', command: '[./script.sh]' } },
  ),
);

const variable = parsed((name) => {
  if (/^[A-Za-z_]\w*$/.test(name)) return name;
  throw new RangeError('"inherit" takes the names of environment variables, without values; write one such as PGHOST');
});

export const options: Reader<Options> = (value, place) => {
  // An exec is a row of the extend tables too, and both kinds of pass share the tree.
  const firstLines = new Map<string, number>();
  const distinct = <Entry>(reader: Reader<Entry>, claimOf: (entry: Entry, line: number) => Claim): Reader<Entry[]> =>
    list(async (item, itemPlace) => {
      const entry = await reader(item, itemPlace);
      const { what, fix } = claimOf(entry, item.line);
      const first = firstLines.get(what);
      if (first !== undefined) throw refusal(item.line, `${what} is already on line ${first}; ${fix}`);
      firstLines.set(what, item.line);
      return entry;
    });
  return section({
    extend: distinct<ExtendOptions>(extend, rowOf),
    exec: distinct<ExecOptions>(exec, rowOf),
    pass: distinct<PassOptions>(pass, regionOf),
    passPersist: distinct<PassOptions>(pass, regionOf),
    inherit: list(variable),
  })(value, place);
};

/** What no two entries may have in common. */
interface Claim {
  readonly what: string;
  readonly fix: string;
}

function rowOf({ name, oid = NS_EXTEND_OBJECTS }: ExtendOptions, line: number): Claim {
  // A line of output is at the root, then 4.1.2, the name's length, the name and the line's number.
  const room = MAX_OID_LENGTH - oid.split('.').length - 5;
  if (Buffer.byteLength(name) > room) {
    throw refusal(line, `the name ${quote(name)} and its OID are too long together; shorten one of them`);
  }
  const where = oid === NS_EXTEND_OBJECTS ? '' : ` at ${oid}`;
  return { what: `the name ${JSON.stringify(name)}${where}`, fix: 'rename or remove one of the two' };
}

function regionOf({ oid, priority = 127 }: PassOptions): Claim {
  return { what: `a script for ${oid} with priority ${priority}`, fix: 'remove one, or give it another priority' };
}

function runnable<Script extends ScriptOptions>(reader: Reader<Script>): Reader<Script> {
  return async (value, place) => {
    const entry = await reader(value, place);
    const written = findEntry(value, 'command')?.value ?? value;
    const [program = '', ...args] = entry.command;
    if (program === '' || entry.command.some((word) => word.includes('\0'))) {
      throw refusal(written.line, '"command" names no program, or has a NUL character; correct it');
    }
    if (entry.shell) return entry;
    if (written.kind === 'text' && /\s/.test(program)) {
      throw refusal(
        written.line,
        '"command" is not run by a shell; write each word as an item, such as [/bin/df, -k], or add "shell: true"',
      );
    }
    if (!program.includes('/') || program.startsWith('/')) return entry;
    const path = parsed((_, at) => resolvePath(program, at));
    const first = written.kind === 'list' ? (written.items[0] ?? written) : written;
    return { ...entry, command: [await path(first, { ...place, subject: '"command"' }), ...args] };
  };
}

function parseCacheTime(digits: string): number {
  if (/^(-1|\d{1,10})$/.test(digits) && Number(digits) < 2 ** 31) return Number(digits);
  throw new RangeError(`"cacheTime" cannot be ${quote(digits)}; write a whole number of seconds, or -1 for no cache`);
}
