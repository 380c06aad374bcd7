import type { LogTarget } from '../../log/sinks.js';
import { OperatorError } from '../../operator-error.js';
import { Getopt } from './getopt.js';
import { parseLogFlag } from './log-flag.js';

/** snmpd's command line. */
export interface Flags {
  show?: 'help' | 'version';
  foreground: boolean;
  /** Absent if there was no -L. */
  logs?: LogTarget[];
  appendLog: boolean;
  debug: boolean;
  defaultFiles: boolean;
  /** What the default files are called, before `.conf`. */
  name: string;
  readonly files: string[];
  /** Lines of snmpd.conf that flags stand for. */
  readonly directives: { origin: string; text: string }[];
  /** Each value of -I. */
  readonly modules: string[];
  readonly listen: string[];
  pidFile?: string;
  keepPidFile: boolean;
}

/** These choose how snmpd prints its debugging output, or let it go on without root, as agentxd always does. */
const NO_EFFECT = { plain: 'aqr', withValue: 'mM' };

/** Throws an OperatorError that names the flag. */
export function parseFlags(words: readonly string[]): Flags {
  const flags: Flags = {
    foreground: false,
    appendLog: false,
    debug: false,
    defaultFiles: true,
    name: 'snmpd',
    files: [],
    directives: [],
    modules: [],
    listen: [],
    keepPidFile: false,
  };
  const getopt = new Getopt(words);
  try {
    for (let letter = getopt.next(); letter !== undefined; letter = getopt.next()) readFlag(letter, getopt, flags);
  } catch (error) {
    throw error instanceof RangeError ? new OperatorError(`agentxd snmpd: ${error.message}`) : error;
  }
  flags.listen.push(...getopt.operands);
  return flags;
}

function readFlag(letter: string, getopt: Getopt, flags: Flags): unknown {
  const value = () => {
    const word = getopt.value();
    if (!word) throw new RangeError(`-${letter} needs a value; see "agentxd snmpd --help"`);
    return word;
  };
  const direct = (text: string, origin = `-${letter}`) => {
    if (/[\r\n]/.test(text)) throw new RangeError(`${origin} has a line break; give one value`);
    flags.directives.push({ origin, text });
  };
  const logTo = (written: string) => {
    const target = parseLogFlag(written, () => getopt.value());
    flags.logs = [...(flags.logs ?? []), ...(target ? [target] : [])];
  };
  const set = (changes: Partial<Flags>) => Object.assign(flags, changes);

  switch (letter) {
    case 'A':
      return set({ appendLog: true });
    case 'c':
      return flags.files.push(...value().split(',').filter(Boolean));
    case 'C':
      return set({ defaultFiles: false });
    case 'D':
      getopt.attached();
      return set({ debug: true });
    case 'd':
    case 'V':
      return set({ debug: true });
    case 'f':
      return set({ foreground: true });
    case 'g':
      return direct(`agentgroup ${numbered(value())}`);
    case 'h':
      return set({ show: 'help' });
    case 'I':
      return flags.modules.push(value());
    case 'L':
      return logTo(value());
    case 'l':
      return logTo(`f${value()}`);
    case 'n':
      return set({ name: value() });
    case 'p':
    case 'P':
      return set({ pidFile: value() });
    case 's':
      return logTo('sd');
    case 'u':
      return direct(`agentuser ${numbered(value())}`);
    case 'U':
      return set({ keepPidFile: true });
    case 'v':
      return set({ show: 'version' });
    case 'x':
      direct('master agentx');
      return direct(`agentXSocket ${value()}`);
    case 'X':
      throw new RangeError('-X is not supported, since agentxd is always the master; remove it');
    case '-': {
      const [, name = '', rest] = /^([^= ]*)[= ]?(.*)$/s.exec(getopt.attached()) ?? [];
      return name === 'help' || name === 'version' ? set({ show: name }) : direct(`${name} ${rest}`, `--${name}`);
    }
    default:
      if (NO_EFFECT.withValue.includes(letter)) return getopt.value();
      if (NO_EFFECT.plain.includes(letter)) return undefined;
      throw new RangeError(`unknown flag ${JSON.stringify(`-${letter}`)}; see "agentxd snmpd --help"`);
  }
}

/** snmpd.conf writes a numeric ID as `#1000`. */
function numbered(account: string): string {
  return /^\d+$/.test(account) ? `#${account}` : account;
}
