import { type AuthProtocol, hashOf } from './auth-protocols.js';
import type { PrivProtocol } from './priv-protocols.js';

/** RFC 3414 11.2 */
export const MIN_PASSWORD_BYTES = 8;
const STRETCHED_BYTES = 1_048_576;

/** A password, or a key that is already localised. */
export type KeySource = { readonly password: string } | { readonly key: Uint8Array };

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

/** Hashes a megabyte for each password, so it is done once for each user and engine. */
export function localise({ auth, priv }: Credentials, engineId: Uint8Array): Keys {
  if (!auth) return {};
  const keyOf = (source: KeySource) =>
    'key' in source ? source.key : localisedKey(auth.protocol, Buffer.from(source.password), engineId);
  return {
    auth: { protocol: auth.protocol, key: keyOf(auth) },
    priv: priv && { protocol: priv.protocol, key: fitted(keyOf(priv), auth.protocol, priv.protocol, engineId) },
  };
}

/** RFC 3414 2.6 and A.2 */
export function localisedKey(protocol: AuthProtocol, password: Uint8Array, engineId: Uint8Array): Buffer {
  const master = hashOf(protocol, Buffer.alloc(STRETCHED_BYTES, password));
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
