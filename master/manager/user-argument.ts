import { AUTH_PROTOCOLS } from '../security/usm/auth-protocols.js';
import { type Credentials, MIN_PASSWORD_BYTES } from '../security/usm/keys.js';
import { PRIV_PROTOCOLS } from '../security/usm/priv-protocols.js';
import { protocolNamed } from '../security/usm/protocol-names.js';
import { badArgument, fields, octets, text } from './arguments.js';

/** Checks a `User`. */
export function readUser(place: string, value: unknown): { name: string; credentials: Credentials } {
  const user = fields(place, value, ['name', 'auth', 'priv']);
  const name = text(`${place}.name`, user.name, 1, 32);
  if (user.auth === undefined) {
    if (user.priv !== undefined) throw badArgument(place, 'SNMPv3 has no privacy without authentication; add "auth"');
    return { name, credentials: {} };
  }
  const auth = readSecret(`${place}.auth`, user.auth, AUTH_PROTOCOLS, []);
  // A privacy key may be as the hash made it, or already cut or extended for the cipher.
  const hashSize = [auth.protocol.keyBytes];
  const priv = user.priv === undefined ? undefined : readSecret(`${place}.priv`, user.priv, PRIV_PROTOCOLS, hashSize);
  return { name, credentials: { auth, priv } };
}

function readSecret<Protocol extends { readonly name: string; readonly keyBytes: number }>(
  place: string,
  value: unknown,
  protocols: readonly Protocol[],
  otherKeySizes: readonly number[],
) {
  const given = fields(place, value, ['protocol', 'password', 'key']);
  const protocol = typeof given.protocol === 'string' ? protocolNamed(protocols, given.protocol) : undefined;
  if (!protocol) throw badArgument(`${place}.protocol`, `choose from ${protocols.map(({ name }) => name).join(', ')}`);
  if ((given.password === undefined) === (given.key === undefined))
    throw badArgument(place, 'give either "password" or "key"');
  if (given.key === undefined)
    return { protocol, password: text(`${place}.password`, given.password, MIN_PASSWORD_BYTES, 1024) };
  const key = octets(`${place}.key`, given.key);
  const sizes = new Set([protocol.keyBytes, ...otherKeySizes]);
  if (!sizes.has(key.length)) throw badArgument(`${place}.key`, `expected ${[...sizes].join(' or ')} bytes`);
  return { protocol, key };
}
