import { SecurityLevel } from '../../access/principal.js';
import { AUTH_PROTOCOLS, NO_AUTH } from '../../security/usm/auth-protocols.js';
import { type Credentials, type KeySource, localise } from '../../security/usm/keys.js';
import { NO_PRIV, PRIV_PROTOCOLS } from '../../security/usm/priv-protocols.js';
import { protocolNamed } from '../../security/usm/protocol-names.js';
import { parseHex } from '../credentials.js';
import { quote } from '../faults.js';
import type { Conf, Line } from './conf.js';
import { octets, splitWords, storedName, takeOption, usage } from './words.js';

/** The YAML's `auth` or `priv`. */
export interface Secret {
  readonly protocol: string;
  readonly password?: string;
  readonly key?: string;
  readonly masterKey?: string;
}

export interface User {
  readonly line: Line;
  readonly credentials: { readonly auth?: Secret; readonly priv?: Secret };
  /** The highest that it has keys for. */
  readonly level: number;
}

export interface Users {
  /** Those that can log in, by name. */
  readonly local: Map<string, User>;
  /** Those of other engines, by the ID in hex, a space and the name. */
  readonly remote: Map<string, User>;
}

const FORM = 'createUser [-e ENGINEID] NAME [AUTH PASSWORD [PRIV [PASSWORD]]]';
const ACTIVE = '1';

/** As in snmpd, the last line for a name counts. `engineId` is undefined if the master is to make its own. */
export async function readUsers(conf: Conf, engineId: Buffer | undefined): Promise<Users> {
  const users: Users = { local: new Map(), remote: new Map() };
  const isLocal = (id: Buffer | undefined) => !id || engineId?.equals(id);
  const add = (id: Buffer | undefined, name: string, user: User) =>
    isLocal(id) ? users.local.set(name, user) : users.remote.set(`${id?.toString('hex')} ${name}`, user);

  await conf.read({
    createUser(line) {
      const words = splitWords(line.rest);
      if (words[0] === '-M') words.shift();
      const written = takeOption(words, '-e');
      const id = written === undefined ? undefined : parseHex(written);
      const name = words.shift();
      if (!name || (written !== undefined && !id)) throw usage(FORM);
      const auth = takeSecret(words, AUTH_PROTOCOLS);
      add(id, name, userOf(line, auth, takeSecret(words, PRIV_PROTOCOLS, auth)));
    },
    usmUser(line) {
      const [status, , written = '', name = '', securityName = '', , authOid, authKey, privOid, privKey] = splitWords(
        line.rest,
      );
      if (privKey === undefined) throw usage('it as snmpd does');
      const [id, userName] = [octets(written), storedName(name)];
      const auth = storedSecret(AUTH_PROTOCOLS, NO_AUTH, authOid, authKey);
      const user = userOf(line, auth, storedSecret(PRIV_PROTOCOLS, NO_PRIV, privOid, privKey));
      const earlier = isLocal(id) ? users.local.get(userName) : undefined;
      if (status !== ACTIVE || securityName !== name) {
        if (earlier) users.local.delete(userName);
        return conf.warn(line, `${quote(userName)} is not active or has another security name, so it is left out`);
      }
      // Passwords are good for informs too, and outlast a change of the engine ID.
      if (earlier && keysOf(earlier, id) === keysOf(user, id)) return;
      if (earlier?.line.name === 'createuser') {
        const stored = conf.locate(line.id);
        conf.warn(earlier.line, `${stored} has other keys for ${quote(userName)}, which count; remove it to use these`);
      }
      add(id, userName, user);
    },
  });
  return users;
}

function userOf(line: Line, auth: Secret | undefined, priv: Secret | undefined): User {
  const level = priv ? SecurityLevel.authPriv : auth ? SecurityLevel.authNoPriv : SecurityLevel.noAuthNoPriv;
  return { line, credentials: { auth, priv }, level };
}

/** `PROTOCOL [PASSWORD | -l KEY | -m KEY]`. Without a secret it has that of `fallback`. */
function takeSecret(words: string[], protocols: readonly { name: string }[], fallback?: Secret): Secret | undefined {
  const written = words.shift();
  if (written === undefined) return undefined;
  const protocol = protocolOf(protocols, written);
  const field = words[0] === '-l' ? 'key' : words[0] === '-m' ? 'masterKey' : 'password';
  const secret = words.splice(0, field === 'password' ? 1 : 2)[field === 'password' ? 0 : 1];
  if (secret !== undefined) return { protocol, [field]: secret };
  if (fallback && field === 'password') return { ...fallback, protocol };
  throw usage(FORM);
}

export function protocolOf(protocols: readonly { name: string }[], written: string): string {
  const found = protocolNamed(protocols, written);
  if (found) return found.name;
  const names = protocols === AUTH_PROTOCOLS ? 'MD5, SHA or SHA-224 to SHA-512' : 'DES, AES, AES-192 or AES-256';
  throw new RangeError(`a protocol is unknown; write ${names}, and quote a password that has spaces`);
}

function storedSecret(protocols: readonly { name: string; oid: string }[], none: string, oid = '', key = '') {
  if (oid === `.${none}`) return undefined;
  const protocol = protocols.find((each) => `.${each.oid}` === oid);
  if (!protocol) throw new RangeError('a protocol of this user is not supported; remove the line');
  return { protocol: protocol.name, key: `0x${octets(key).toString('hex')}` };
}

/** The same for two users whom a manager cannot tell apart. */
function keysOf({ credentials: { auth, priv } }: User, engineId: Buffer): string {
  const sourceOf = ({ password, key, masterKey = '' }: Secret): KeySource => {
    if (password !== undefined) return { password: password || ' ' };
    const bytes = parseHex(key ?? masterKey) ?? Buffer.alloc(0);
    return key === undefined ? { masterKey: bytes } : { key: bytes };
  };
  const keys = localise(
    {
      auth: auth && { ...sourceOf(auth), protocol: protocolNamed(AUTH_PROTOCOLS, auth.protocol) },
      priv: priv && { ...sourceOf(priv), protocol: protocolNamed(PRIV_PROTOCOLS, priv.protocol) },
    } as Credentials,
    engineId,
  );
  return [keys.auth, keys.priv].map((each) => `${each?.protocol.name} ${each?.key.join()}`).join();
}
