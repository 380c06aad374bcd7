import { SecurityLevel } from '../../access/principal.js';
import { AUTH_PROTOCOLS } from '../../security/usm/auth-protocols.js';
import { PRIV_PROTOCOLS } from '../../security/usm/priv-protocols.js';
import { parseHex } from '../credentials.js';
import { levelOf } from './access-words.js';
import type { Draft } from './document.js';
import { protocolOf, type Secret, type Users } from './users.js';
import { usage } from './words.js';

/** Each is followed by its value, with or without a space. */
const WITH_VALUE = /^-(profile|name|tag|Cn|3[mMkK]|[vculaAxXeEnrtsZOImMPYT])(.*)$/s;

/** Takes the flags of snmpcmd(1) out of `words`, wherever they are. A flag without a value has the value "". */
export function takeFlags(words: string[]): Map<string, string> {
  const flags = new Map<string, string>();
  const others: string[] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, flag, attached] = WITH_VALUE.exec(word) ?? [];
    if (flag) flags.set(flag, attached || (words.shift() ?? ''));
    else if (/^-(Ci|Cc|d)$/.test(word)) flags.set(word.slice(1), '');
    else if (word.startsWith('-')) throw new RangeError('one of the flags is not supported; remove it');
    else others.push(word);
  }
  words.push(...others);
  return flags;
}

/** The YAML's `version`, `community` or `user`, `timeout` and `retries`. */
export function sessionOf(flags: ReadonlyMap<string, string>, users: Users): Record<string, Draft> {
  const version = flags.get('v')?.toLowerCase() ?? (flags.has('u') ? '3' : '2c');
  if (!/^(1|2c|3)$/.test(version)) throw usage('-v 1, -v 2c or -v 3');
  const secret = version === '3' ? { user: userOf(flags, users) } : { community: flags.get('c') };
  return { version: `v${version}`, ...secret, timeout: flags.get('t'), retries: flags.get('r') };
}

/** What the flags leave out comes from the user of that name. */
function userOf(flags: ReadonlyMap<string, string>, users: Users): Draft {
  const name = flags.get('u');
  if (!name) throw usage('-u USER for SNMPv3');
  const engine = parseHex(flags.get('e') ?? '')?.toString('hex');
  const known = (users.remote.get(`${engine} ${name}`) ?? users.local.get(name))?.credentials;
  const level = levelOf(
    (flags.get('l') ?? 'noauth')
      .replace(/^nanp$/i, 'noauth')
      .replace(/^anp$/i, 'auth')
      .replace(/^ap$/i, 'priv'),
  );

  const secret = (protocol: string, [password, masterKey, key]: string[], stored: Secret | undefined) => {
    const given = {
      password: flags.get(password ?? ''),
      masterKey: flags.get(masterKey ?? ''),
      key: flags.get(key ?? ''),
    };
    if (Object.values(given).some((value) => value !== undefined)) return { protocol, ...given };
    if (stored) return stored;
    throw new RangeError(`the level needs a password; add -${password}, or a createUser line for the user`);
  };
  const auth = () => secret(protocolOf(AUTH_PROTOCOLS, flags.get('a') ?? 'MD5'), ['A', '3m', '3k'], known?.auth);
  const priv = () => secret(protocolOf(PRIV_PROTOCOLS, flags.get('x') ?? 'DES'), ['X', '3M', '3K'], known?.priv);
  return {
    name,
    auth: level >= SecurityLevel.authNoPriv ? auth() : undefined,
    priv: level === SecurityLevel.authPriv ? priv() : undefined,
  };
}
