import type { ExtendOptions, Options, PassOptions, ScriptOptions } from '../../../subagents/scripts/options.js';
import { quote, refusal } from '../faults.js';
import { list, optional, type Reader } from '../reader.js';
import { boolean, integer, parsed, resolvePath, text, textOf } from '../scalars.js';
import { findEntry, section } from '../section.js';
import { servedOid } from './served-oid.js';

const DAY = 86_400;
const seconds = (min: number, max: number) => optional(integer(min, max, 'a whole number of seconds'));

const script = {
  command: list(textOf, { ifEmpty: '"command" is empty; write a program and its arguments, such as [/bin/df, -k]' }),
  shell: optional(boolean),
};

const output = {
  name: text(100),
  ...script,
  timeout: seconds(1, 3600),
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

export const options: Reader<Options> = section({
  extend: list<ExtendOptions>(extend, { identify: ({ oid, name }) => (oid ? `${name} at ${oid}` : name) }),
  exec: list(exec),
  pass: list<PassOptions>(pass, { identify: regionOf }),
  passPersist: list<PassOptions>(pass, { identify: regionOf }),
  inherit: list(variable),
});

function regionOf({ oid, priority = 127 }: PassOptions): string {
  return `${oid} with priority ${priority}`;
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
