import { SecurityLevel } from '../../access/principal.js';
import { type AuthProtocol, hashOf } from './auth-protocols.js';
import type { PrivProtocol } from './priv-protocols.js';

/** RFC 3414 11.2 */
export const MIN_PASSWORD_BYTES = 8;
const STRETCHED_BYTES = 1_048_576;

/** A password, the key that it is hashed to, or a key that is already localised. */
export type KeySource =
  { readonly password: string } | { readonly masterKey: Uint8Array } | { readonly key: Uint8Array };

/** A user's secrets as an operator gives them. */
export interface Credentials {
  readonly auth?: KeySource & { readonly protocol: AuthProtocol };
  readonly priv?: KeySource & { readonly protocol: PrivProtocol };
}

/** A user's secrets for one engine. There is no `priv` without `auth`. */
export interface Keys {
  readonly auth?: { readonly protocol: AuthProtocol; readonly key: Uint8Array };
  readonly priv?: { readonly protocol: PrivProtocol; readonly key: Uint8Array };
}

const MAX_CACHED_ENGINES = 256;
/** Making one hashes a megabyte, where localising it for an engine is one short hash. */
const masterKeys = new WeakMap<KeySource, Buffer>();

export function localise({ auth, priv }: Credentials, engineId: Uint8Array): Keys {
  if (!auth) return {};
  const keyOf = (source: KeySource) => {
    if ('key' in source) return source.key;
    if ('masterKey' in source) return hashOf(auth.protocol, source.masterKey, engineId, source.masterKey);
    const master = masterKeys.get(source) ?? masterKey(auth.protocol, Buffer.from(source.password));
    masterKeys.set(source, master);
    return hashOf(auth.protocol, master, engineId, master);
  };
  return {
    auth: { protocol: auth.protocol, key: keyOf(auth) },
    priv: priv && { protocol: priv.protocol, key: fitted(keyOf(priv), auth.protocol, priv.protocol, engineId) },
  };
}

/** For a user that talks to other engines: localises once for each. */
export function localiser(credentials: Credentials): (engineId: Uint8Array) => Keys {
  const known = new Map<string, Keys>();
  return (engineId) => {
    const id = engineId.join();
    const keys = known.get(id) ?? localise(credentials, engineId);
    if (known.size >= MAX_CACHED_ENGINES) known.clear();
    known.set(id, keys);
    return keys;
  };
}

/** Whether its secrets are passwords or master keys, which are good for any engine. */
export function isPortable({ auth, priv }: Credentials): boolean {
  return ![auth, priv].some((source) => source && 'key' in source);
}

/** Just the keys that a security level takes; undefined if one of them is missing. */
export function keysAt(level: number, { auth, priv }: Keys): Keys | undefined {
  if (level === SecurityLevel.noAuthNoPriv) return {};
  return auth && (level === SecurityLevel.authNoPriv ? { auth } : priv && { auth, priv });
}

export function highestLevel({ auth, priv }: Credentials): number {
  return priv ? SecurityLevel.authPriv : auth ? SecurityLevel.authNoPriv : SecurityLevel.noAuthNoPriv;
}

/** RFC 3414 A.2 */
function masterKey(protocol: AuthProtocol, password: Uint8Array): Buffer {
  return hashOf(protocol, Buffer.alloc(STRETCHED_BYTES, password));
}

/** RFC 3414 2.6 */
export function localisedKey(protocol: AuthProtocol, password: Uint8Array, engineId: Uint8Array): Buffer {
  const master = masterKey(protocol, password);
  return hashOf(protocol, master, engineId, master);
}

/** Cuts or extends a localised key to the size that the cipher takes. No hash is less than half that size. */
function fitted(key: Uint8Array, auth: AuthProtocol, priv: PrivProtocol, engineId: Uint8Array): Buffer {
  if (key.length >= priv.keyBytes) return Buffer.from(key.subarray(0, priv.keyBytes));
  const more = priv.extension === 'reeder' ? localisedKey(auth, key, engineId) : hashOf(auth, key);
  return Buffer.concat([key, more], priv.keyBytes);
}

/** The KeyChange convention of RFC 3414 5. `change` is a random part and a delta, each as long as the key. */
export function changedKey(protocol: AuthProtocol, old: Uint8Array, change: Uint8Array): Buffer {
  const random = change.subarray(0, old.length);
  const key = Buffer.from(change.subarray(old.length));
  let pad = old;
  for (let at = 0; at < key.length; at++) {
    if (at % protocol.keyBytes === 0) pad = hashOf(protocol, pad, random);
    key[at] = (key[at] as number) ^ (pad[at % protocol.keyBytes] as number);
  }
  return key;
}
