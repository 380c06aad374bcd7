import { badArgument } from '../../manager/arguments.js';
import { CommandGenerator } from '../../manager/generator.js';
import type { User } from '../../manager/options.js';

/** Net-SNMP's flags, as they were written. */
export interface Flags
  extends Readonly<Partial<Record<'v' | 'u' | 'l' | 'a' | 'A' | 'x' | 'X' | 'e' | 'E' | 'n' | 't' | 'r', string>>> {
  readonly c?: string[];
  readonly C?: string[];
  readonly m?: string[];
  readonly M?: string[];
  readonly O?: string[];
  readonly json?: boolean;
}

const LEVELS = [
  ['noauthnopriv', 'noauth', 'nanp', '1'],
  ['authnopriv', 'auth', 'anp', '2'],
  ['authpriv', 'priv', 'ap', '3'],
];

export function generatorFor(address: string | undefined, flags: Flags): CommandGenerator {
  if (address === undefined) throw badArgument('address', 'none is given');
  const version = flags.v?.toLowerCase() ?? (flags.u === undefined ? '2c' : '3');
  if (!['1', '2c', '3'].includes(version)) throw badArgument('-v', 'choose from 1, 2c, 3');
  const shared = { address, version: `v${version}`, timeout: Number(flags.t ?? 1), retries: decimal(flags.r ?? '5') };
  if (version === '3') {
    const user = userOf(flags);
    if (!user) throw badArgument('-u', 'SNMPv3 needs a user');
    return new CommandGenerator({ ...shared, user, context: flags.n, contextEngineId: flags.E, engineId: flags.e });
  }
  const community = flags.c?.at(-1);
  if (community === undefined)
    throw badArgument('-c', 'give a community, here or in AGENTXD_COMMUNITY, or a user with -u');
  return new CommandGenerator({ ...shared, community });
}

/** The API checks what it returns. */
export function userOf({ u: name, l, a = 'md5', A, x = 'des', X }: Flags): User | undefined {
  if (name === undefined) return undefined;
  const implied = X !== undefined ? 2 : A !== undefined ? 1 : 0;
  const level = l === undefined ? implied : LEVELS.findIndex((names) => names.includes(l.toLowerCase()));
  if (level < 0) throw badArgument('-l', 'choose from noAuthNoPriv, authNoPriv, authPriv');
  if (level > 0 && A === undefined) throw badArgument('-A', 'this level needs it, here or in AGENTXD_AUTH_PASSWORD');
  if (level > 1 && X === undefined) throw badArgument('-X', 'this level needs it, here or in AGENTXD_PRIV_PASSWORD');
  const auth = level > 0 ? { protocol: a, password: A } : undefined;
  return { name, auth, priv: level > 1 ? { protocol: x, password: X } : undefined } as User;
}

/** The letters of all uses of -O or -C, in the order of their last use, each with the digits that follow it. */
export function letters(flag: '-O' | '-C', uses: readonly string[] | undefined, allowed: string): Map<string, string> {
  const found = new Map<string, string>();
  for (const [, letter = '', digits = ''] of (uses ?? []).join('').matchAll(/(.)((?<=r)\d*)?/gs)) {
    if (!allowed.includes(letter)) throw badArgument(flag, `choose from the letters ${[...allowed].join(', ')}`);
    found.delete(letter);
    found.set(letter, digits);
  }
  return found;
}

/** NaN for what Number would take too kindly, such as an empty word. */
export function decimal(word: string): number {
  return /^[-+]?\d+$/.test(word) ? Number(word) : Number.NaN;
}
