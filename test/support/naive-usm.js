import { createCipheriv, createDecipheriv, createHash, createHmac } from 'node:crypto';
import { field, fieldsIn, fieldValue, integerField, pduField, pduIn } from './naive-ber.js';

// SNMPv3 messages and USM's keys, straight from the RFCs. It shares no code with the master's, so each checks the other.

const DIGEST_BYTES = { md5: 12, sha1: 12, sha224: 16, sha256: 24, sha384: 32, sha512: 48 };
const KEY_BYTES = { des: 16, aes128: 16, aes192: 24, aes256: 32, 'aes192-cisco': 24, 'aes256-cisco': 32 };
export const HASHES = Object.keys(DIGEST_BYTES);
export const CIPHERS = Object.keys(KEY_BYTES);
export const LEVELS = ['noAuthNoPriv', 'authNoPriv', 'authPriv'];

const hash = (name, ...parts) => createHash(name).update(Buffer.concat(parts)).digest();
const xor = (a, b) => Buffer.from(a.map((byte, i) => byte ^ b[i]));
const octets = (...parts) => field(4, ...parts);

function passwordKey(name, password, engineId) {
  const stretched = hash(name, Buffer.alloc(2 ** 20).fill(password));
  return hash(name, stretched, engineId, stretched);
}

/** The keys of a user that is written as in the configuration file, with passwords. */
export function keysFor({ auth, priv }, engineId) {
  if (!auth) return {};
  const keys = { auth: { protocol: auth.protocol, key: passwordKey(auth.protocol, auth.password, engineId) } };
  if (!priv) return keys;
  const key = passwordKey(auth.protocol, priv.password, engineId);
  const more = priv.protocol.endsWith('cisco') ? passwordKey(auth.protocol, key, engineId) : hash(auth.protocol, key);
  return { ...keys, priv: { protocol: priv.protocol, key: Buffer.concat([key, more], KEY_BYTES[priv.protocol]) } };
}

/** The manager's side of RFC 3414's KeyChange. */
export function keyChange(name, old, wanted) {
  const random = Buffer.alloc(old.length, 'random');
  const first = hash(name, old, random);
  return Buffer.concat([random, xor(wanted, Buffer.concat([first, hash(name, first, random)]))]);
}

function crypt(create, { protocol, key }, { boots, time, salt }, data) {
  if (protocol === 'des') {
    const cipher = create('des-ede3-cbc', Buffer.alloc(24, key.subarray(0, 8)), xor(key.subarray(8), salt));
    return cipher.setAutoPadding(false).update(Buffer.concat([data], 8 * Math.ceil(data.length / 8)));
  }
  const clock = Buffer.from([boots, time].map((number) => number.toString(16).padStart(8, '0')).join(''), 'hex');
  return create(`aes-${8 * key.length}-cfb`, key, Buffer.concat([clock, salt], 16)).update(data);
}

const digestOf = ({ protocol, key }, message) =>
  createHmac(protocol, key).update(message).digest().subarray(0, DIGEST_BYTES[protocol]);

/** `keys` decide the level. `flags`, `model`, `salt`, and `data` in place of the scoped PDU can make it faulty. */
export function v3Message(parts, pdu) {
  const { id = 77, maxSize = 65507, model = 3, reportable = true, engineId, boots, time, name, keys } = parts;
  const { auth, priv } = keys;
  const { contextEngineId = engineId, context = '', salt = Buffer.from(priv ? 'saltsalt' : '') } = parts;
  const { flags = [(auth ? 1 : 0) + (priv ? 2 : 0) + (reportable ? 4 : 0)] } = parts;
  const scoped = field(0x30, octets(contextEngineId), octets(context), pduField(pdu));
  const data = parts.data ?? (priv ? octets(crypt(createCipheriv, priv, { boots, time, salt }, scoped)) : scoped);
  const header = field(0x30, integerField(id), integerField(maxSize), octets(flags), integerField(model));
  const withDigest = (digest) => {
    const security = [octets(engineId), integerField(boots), integerField(time), octets(name), octets(digest)];
    return field(0x30, integerField(3), header, octets(field(0x30, ...security, octets(salt))), data);
  };
  if (!auth) return withDigest('');
  const digest = digestOf(auth, withDigest(Buffer.alloc(DIGEST_BYTES[auth.protocol])));
  return withDigest(digest.subarray(0, parts.digestBytes));
}

/** Throws if the message claims to be authentic and is not. */
export function readV3Message(bytes, { auth, priv }) {
  const message = Buffer.from(bytes);
  const [, header, security, data] = fieldsIn(fieldsIn(message)[0].contents);
  const [id, maxSize, [flags]] = fieldsIn(header.contents).map(fieldValue);
  const [engineId, boots, time, name, digest, salt] = fieldsIn(fieldsIn(security.contents)[0].contents).map(fieldValue);
  if (flags & 1) {
    const claimed = Buffer.from(digest);
    digest.fill(0);
    if (!claimed.equals(digestOf(auth, message))) throw new Error('the digest is wrong');
  }
  const scoped = flags & 2 ? unpadded(crypt(createDecipheriv, priv, { boots, time, salt }, data.contents)) : data;
  const [contextEngineId, context, pdu] = fieldsIn(scoped.contents);
  return {
    ...{ id, maxSize, engineId, boots, time, salt, name: name.toString() },
    level: LEVELS[(flags & 1) + ((flags >> 1) & 1)],
    reportable: (flags & 4) !== 0,
    contextEngineId: contextEngineId.contents,
    context: context.contents.toString(),
    pdu: pduIn(pdu),
  };
}

/** The first field, without the cipher's padding. */
function unpadded(plain) {
  const digits = Math.max(plain[1] - 128, 0);
  return fieldsIn(plain.subarray(0, 2 + digits + (digits === 0 ? plain[1] : plain.readUIntBE(2, digits))))[0];
}
