import { timingSafeEqual } from 'node:crypto';
import { ValueType } from '../../sdk/smi/varbind.js';
import { SecurityModel } from '../access/principal.js';
import { digestOf } from '../security/usm/auth-protocols.js';
import type { Keys } from '../security/usm/keys.js';
import { SALT_BYTES } from '../security/usm/priv-protocols.js';
import { BerReader, MalformedMessage, SEQUENCE } from './ber-reader.js';
import { fieldBytes, integerBytes, LONG_HEADER_BYTES } from './ber-size.js';
import type { BerWriter } from './ber-writer.js';
import { isConfirmed, readPdu, type SnmpPdu, SnmpType, writePdu } from './snmp-pdu.js';

// The message of RFC 3412 6, with the security parameters of RFC 3414 2.4.

export const SNMP_V3 = 3;
export const V3Flag = { auth: 1, priv: 2, reportable: 4 } as const;
export const MIN_MESSAGE_SIZE = 484;
const MAX_INTEGER = 2 ** 31 - 1;
const MAX_USER_NAME_BYTES = 32;
const ZEROS = Buffer.alloc(64);

export interface V3Message {
  readonly whole: Buffer;
  readonly id: number;
  readonly maxSize: number;
  readonly flags: number;
  readonly securityModel: number;
  readonly securityParameters: Buffer;
  /** The contents of the encryptedPDU, or else the whole of the ScopedPDU. */
  readonly data: Buffer;
  readonly isEncrypted: boolean;
}

export interface UsmParameters {
  readonly engineId: Uint8Array;
  readonly boots: number;
  readonly time: number;
  readonly userName: Buffer;
  readonly digest: Buffer;
  readonly salt: Uint8Array;
}

export interface Scope {
  readonly contextEngineId: Uint8Array;
  readonly contextName: Buffer;
}

/** Reads on from after the version field. */
export function readV3Message(reader: BerReader): V3Message {
  const outer = reader.enter(SEQUENCE);
  const id = reader.integer(0);
  const maxSize = reader.integer(MIN_MESSAGE_SIZE);
  const flags = reader.octets();
  const securityModel = reader.integer(1);
  reader.leave(outer);
  if (flags.length !== 1) throw new MalformedMessage('msgFlags is not one byte');
  const securityParameters = reader.octets();
  const isEncrypted = reader.peekTag() === ValueType.OctetString;
  const data = isEncrypted ? reader.octets() : reader.field(SEQUENCE);
  reader.leave(outer);
  return {
    whole: reader.bytes,
    id,
    maxSize,
    flags: flags[0] as number,
    securityModel,
    securityParameters,
    data,
    isEncrypted,
  };
}

export function readUsmParameters({ securityParameters }: V3Message): UsmParameters {
  const reader = new BerReader(securityParameters);
  reader.enterLast(SEQUENCE);
  const engineId = reader.octets();
  const boots = reader.integer(0);
  const time = reader.integer(0);
  const parameters = {
    engineId,
    boots,
    time,
    userName: reader.octets(),
    digest: reader.octets(),
    salt: reader.octets(),
  };
  if (!reader.done || parameters.userName.length > MAX_USER_NAME_BYTES)
    throw new MalformedMessage('the security parameters are invalid');
  return parameters;
}

/** Padding may follow it. */
export function readScopedPdu(bytes: Buffer): Scope & { readonly pdu: SnmpPdu } {
  const reader = new BerReader(bytes);
  reader.enter(SEQUENCE);
  const scoped = { contextEngineId: reader.octets(), contextName: reader.octets(), pdu: readPdu(reader) };
  if (scoped.pdu.type === SnmpType.TrapV1) throw new MalformedMessage('the PDU is of another version');
  return scoped;
}

/** RFC 3414 6.3.2. `digest` is a view of the message, and holds zeros while that is hashed. */
export function isAuthentic(
  { whole }: V3Message,
  { digest }: UsmParameters,
  { protocol, key }: NonNullable<Keys['auth']>,
): boolean {
  if (digest.length !== protocol.digestBytes) return false;
  const claimed = Buffer.from(digest);
  digest.fill(0);
  const computed = digestOf(protocol, key, whole);
  digest.set(claimed);
  return timingSafeEqual(claimed, computed);
}

/** Undefined if the message cannot be what this cipher made. A wrong key gives noise. */
export function decrypted(
  message: V3Message,
  parameters: UsmParameters,
  { protocol, key }: NonNullable<Keys['priv']>,
): Buffer | undefined {
  const fits =
    message.isEncrypted && parameters.salt.length === SALT_BYTES && message.data.length % protocol.blockBytes === 0;
  return fits ? protocol.decrypt(key, parameters, message.data) : undefined;
}

/** All that goes around a PDU. Its keys decide the security level. */
export interface Wrapping extends Scope {
  readonly id: number;
  readonly maxSize: number;
  readonly engineId: Uint8Array;
  readonly userName: Uint8Array;
  readonly keys: Keys;
}

/** The most that a wrapping can add to a PDU. */
export function wrappingBytes({
  id,
  maxSize,
  engineId,
  userName,
  keys,
  contextEngineId,
  contextName,
}: Wrapping): number {
  const { auth, priv } = keys;
  const header = fieldBytes(integerBytes(id) + integerBytes(maxSize) + fieldBytes(1) + integerBytes(SecurityModel.usm));
  const secrets = fieldBytes(auth?.protocol.digestBytes ?? 0) + fieldBytes(priv ? SALT_BYTES : 0);
  const security = fieldBytes(engineId.length) + 2 * integerBytes(MAX_INTEGER) + fieldBytes(userName.length) + secrets;
  const encryption = priv ? LONG_HEADER_BYTES + priv.protocol.blockBytes - 1 : 0;
  const scope = LONG_HEADER_BYTES + fieldBytes(contextEngineId.length) + fieldBytes(contextName.length);
  return LONG_HEADER_BYTES + integerBytes(SNMP_V3) + header + fieldBytes(fieldBytes(security)) + encryption + scope;
}

/** `nonce` has the authoritative engine's boots and time, and a fresh salt if there is a privacy key. */
export function writeV3Message(
  writer: BerWriter,
  wrapping: Wrapping,
  nonce: Pick<UsmParameters, 'boots' | 'time' | 'salt'>,
  pdu: SnmpPdu,
): Buffer {
  const { auth, priv } = wrapping.keys;
  writePdu(writer, pdu);
  writer.octets(wrapping.contextName);
  writer.octets(wrapping.contextEngineId);
  writer.wrap(SEQUENCE, 0);
  if (priv) writer.octets(priv.protocol.encrypt(priv.key, nonce, writer.take()));

  const security = writer.length;
  writer.octets(nonce.salt);
  const digestBytes = auth?.protocol.digestBytes ?? 0;
  const digestFromEnd = writer.length + digestBytes;
  writer.octets(ZEROS.subarray(0, digestBytes));
  writer.octets(wrapping.userName);
  writer.integer(nonce.time);
  writer.integer(nonce.boots);
  writer.octets(wrapping.engineId);
  writer.wrap(SEQUENCE, security);
  writer.wrap(ValueType.OctetString, security);

  const header = writer.length;
  writer.integer(SecurityModel.usm);
  const flags = (auth ? V3Flag.auth : 0) | (priv ? V3Flag.priv : 0) | (isConfirmed(pdu.type) ? V3Flag.reportable : 0);
  // One byte below 128 is the same as an integer and as a string.
  writer.integer(flags, ValueType.OctetString);
  writer.integer(wrapping.maxSize);
  writer.integer(wrapping.id);
  writer.wrap(SEQUENCE, header);
  writer.integer(SNMP_V3);
  writer.wrap(SEQUENCE, 0);

  const message = writer.take();
  if (auth) message.set(digestOf(auth.protocol, auth.key, message), message.length - digestFromEnd);
  return message;
}
