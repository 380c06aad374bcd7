import { createHash } from 'node:crypto';
import { Hmac } from './hmac.js';

export interface AuthProtocol {
  readonly name: string;
  readonly oid: string;
  /** As node:crypto calls it. */
  readonly hash: string;
  /** The size of the hash's output, and so of a key. */
  readonly keyBytes: number;
  /** The size of msgAuthenticationParameters. */
  readonly digestBytes: number;
  readonly isWeak: boolean;
}

const STANDARD = '1.3.6.1.6.3.10.1.1';
export const NO_AUTH = `${STANDARD}.1`;

const protocol = <Name extends string>(name: Name, id: number, keyBytes: number, digestBytes: number) => {
  return { name, oid: `${STANDARD}.${id}`, hash: name, keyBytes, digestBytes, isWeak: keyBytes <= 20 };
};

/** RFC 3414 6 and 7, RFC 7860 4. */
export const AUTH_PROTOCOLS = [
  protocol('md5', 2, 16, 12),
  protocol('sha1', 3, 20, 12),
  protocol('sha224', 4, 28, 16),
  protocol('sha256', 5, 32, 24),
  protocol('sha384', 6, 48, 32),
  protocol('sha512', 7, 64, 48),
] as const satisfies AuthProtocol[];

export function hashOf({ hash }: AuthProtocol, ...parts: Uint8Array[]): Buffer {
  return parts.reduce((sum, part) => sum.update(part), createHash(hash)).digest();
}

/** By key. A key is replaced, never changed in place. */
const prepared = new WeakMap<Uint8Array, { readonly hash: string; readonly hmac: Hmac }>();

/** The message must have zeros in the place of its digest. */
export function digestOf({ hash, keyBytes, digestBytes }: AuthProtocol, key: Uint8Array, message: Uint8Array): Buffer {
  let entry = prepared.get(key);
  if (entry?.hash !== hash) {
    entry = { hash, hmac: new Hmac(hash, keyBytes, key) };
    prepared.set(key, entry);
  }
  return entry.hmac.of(message, digestBytes);
}
