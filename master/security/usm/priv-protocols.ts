import { createCipheriv, createDecipheriv } from 'node:crypto';
import { AesCfb } from './aes-cfb.js';

/** The parts of a message's security parameters that make its initialisation vector. */
export interface Nonce {
  readonly boots: number;
  readonly time: number;
  readonly salt: Uint8Array;
}

export interface PrivProtocol {
  readonly name: string;
  readonly oid: string;
  readonly keyBytes: number;
  /** What is encrypted is padded to a multiple of this. */
  readonly blockBytes: number;
  /** How a localised key is made longer when the hash is too short for it. */
  readonly extension: 'blumenthal' | 'reeder';
  readonly isWeak: boolean;
  encrypt(key: Uint8Array, nonce: Nonce, plain: Uint8Array): Buffer;
  /** The salt must have SALT_BYTES, and the data a multiple of blockBytes. */
  decrypt(key: Uint8Array, nonce: Nonce, encrypted: Uint8Array): Buffer;
}

export const SALT_BYTES = 8;
const STANDARD = '1.3.6.1.6.3.10.1.2';
export const NO_PRIV = `${STANDARD}.1`;

/** RFC 3414 8.1.1. OpenSSL 3 has retired single DES; triple DES with one key three times is the same cipher. */
function desParameters(secret: Uint8Array, { salt }: Nonce): [string, Buffer, Uint8Array] {
  const key = secret.subarray(0, 8);
  return ['des-ede3-cbc', Buffer.concat([key, key, key]), salt.map((byte, i) => byte ^ (secret[8 + i] as number))];
}

const des = {
  name: 'des',
  oid: `${STANDARD}.2`,
  keyBytes: 16,
  blockBytes: 8,
  extension: 'blumenthal',
  isWeak: true,
  encrypt: (key, nonce, plain) =>
    createCipheriv(...desParameters(key, nonce))
      .setAutoPadding(false)
      .update(Buffer.concat([plain], plain.length + (-plain.length & 7))),
  decrypt: (key, nonce, encrypted) =>
    createDecipheriv(...desParameters(key, nonce))
      .setAutoPadding(false)
      .update(encrypted),
} as const satisfies PrivProtocol;

/** RFC 3826 3.1.2.1 */
function aesVector({ boots, time, salt }: Nonce): Buffer {
  const vector = Buffer.allocUnsafe(16);
  vector.writeUInt32BE(boots, 0);
  vector.writeUInt32BE(time, 4);
  vector.set(salt, 8);
  return vector;
}

/** By key. A key is replaced, never changed in place. */
const prepared = new WeakMap<Uint8Array, AesCfb>();

function aesUnder(key: Uint8Array): AesCfb {
  let cipher = prepared.get(key);
  if (!cipher) {
    cipher = new AesCfb(key);
    prepared.set(key, cipher);
  }
  return cipher;
}

function aes<Name extends string>(name: Name, bits: number, oid: string, extension: PrivProtocol['extension']) {
  return {
    name,
    oid,
    keyBytes: bits / 8,
    blockBytes: 1,
    extension,
    isWeak: false,
    encrypt: (key, nonce, plain) => aesUnder(key).encrypt(aesVector(nonce), plain),
    decrypt: (key, nonce, encrypted) => aesUnder(key).decrypt(aesVector(nonce), encrypted),
  } as const satisfies PrivProtocol;
}

/** AES-192 and AES-256 were never standardised. They have the OIDs that Net-SNMP and Cisco give them. */
export const PRIV_PROTOCOLS = [
  des,
  aes('aes128', 128, `${STANDARD}.4`, 'blumenthal'),
  aes('aes192', 192, '1.3.6.1.4.1.14832.1.3', 'blumenthal'),
  aes('aes256', 256, '1.3.6.1.4.1.14832.1.4', 'blumenthal'),
  aes('aes192-cisco', 192, '1.3.6.1.4.1.9.12.6.1.1', 'reeder'),
  aes('aes256-cisco', 256, '1.3.6.1.4.1.9.12.6.1.2', 'reeder'),
] as const satisfies PrivProtocol[];
