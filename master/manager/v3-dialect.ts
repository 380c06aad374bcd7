import { randomBytes } from 'node:crypto';
import { formatOid, isWithin } from '../../sdk/smi/oid.js';
import { NO_VARBINDS } from '../../sdk/smi/varbind.js';
import { SecurityModel } from '../access/principal.js';
import type { BerReader } from '../message/ber-reader.js';
import { BerWriter } from '../message/ber-writer.js';
import { REPORT_COUNTERS, type ReportCounter } from '../message/counters.js';
import { type SnmpPdu, SnmpType } from '../message/snmp-pdu.js';
import type { Scope, UsmParameters, V3Message } from '../message/v3-message.js';
import {
  decrypted,
  isAuthentic,
  readScopedPdu,
  readUsmParameters,
  readV3Message,
  SNMP_V3,
  V3Flag,
  writeV3Message,
} from '../message/v3-message.js';
import { isEngineId } from '../security/local-engine.js';
import type { Keys } from '../security/usm/keys.js';
import { RemoteClock } from '../security/usm/remote-clock.js';
import type { Attempt, Dialect, PeerScope, Verdict } from './dialect.js';
import { ManagerError } from './manager-error.js';

/** The engine that traps come from: for them, the sender is authoritative. */
export interface TrapEngine {
  readonly id: Uint8Array;
  readonly boots: number;
  readonly time: number;
  nextSalt(): Uint8Array | undefined;
}

export interface V3Identity {
  readonly userName: string;
  /** The keys of just the security level to use. Undefined if the user has none for that engine. */
  keysFor(engineId: Uint8Array): Keys | undefined;
  /** Absent: it is discovered, and followed when it changes. */
  readonly remoteEngineId?: Uint8Array;
  readonly trapEngine?: TrapEngine;
}

interface Remote {
  readonly id: Buffer;
  readonly clock: RemoteClock;
  /** Its msgMaxSize, once it has sent a message. */
  maxSize?: number;
}

/** What has gone out for one request. */
interface Sent {
  /** The message IDs of its discovery probes. */
  readonly probes: Set<number>;
  scope?: Scope;
}

const NOTHING = Buffer.alloc(0);
const MAX_MESSAGE_SIZE = 65_507;
const writer = new BerWriter();

const REPORT_ADVICE: Partial<Record<ReportCounter, string>> = {
  unknownUserNames: 'it does not know the user; check the name',
  wrongDigests: 'authentication failed; check the authentication password and protocol',
  unsupportedSecLevels: 'the user has no keys for this security level; check the level',
  decryptionErrors: 'it cannot decrypt the message; check the privacy password and protocol',
  unknownContexts: 'it has no such context; check the name',
  unknownEngineIDs: 'it has another engine ID; check the configured one',
  unknownPDUHandlers: 'it does not take this kind of message, or not for this context engine ID',
};

/** SNMPv3 with USM, from the side that is not authoritative (RFC 3412 7, RFC 3414 3 and 4). */
export class V3Dialect implements Dialect {
  readonly version = SNMP_V3;
  readonly #identity: V3Identity;
  readonly #userName: Buffer;
  readonly #sent = new WeakMap<SnmpPdu, Sent>();
  #remote: Remote | undefined;
  /** Whether what came in answer to the last message had a wrong digest. */
  #isInauthentic = false;
  #salt = randomBytes(8).readBigUInt64BE();

  constructor(identity: V3Identity) {
    this.#identity = identity;
    this.#userName = Buffer.from(identity.userName);
    if (identity.remoteEngineId) this.#remote = { id: Buffer.from(identity.remoteEngineId), clock: new RemoteClock() };
  }

  get silenceAdvice(): string {
    // pysnmp secures even its Report of a wrong digest with the keys that this side has got wrong.
    if (this.#isInauthentic) return 'its answers are not authentic, so check the authentication password and protocol';
    if (!this.#remote || this.#identity.remoteEngineId)
      return 'check the address and port, that it speaks SNMPv3, and that no firewall is in between';
    const privacy = this.#identity.keysFor(this.#remote.id)?.priv ? 'the privacy password and protocol, ' : '';
    return `it has answered discovery, so check ${privacy}the user, its level and the context, and that it still runs`;
  }

  encodeRequest({ pdu, scope, messageId, afterSilence }: Attempt): Buffer {
    const remote = afterSilence && !this.#identity.remoteEngineId ? undefined : this.#remote;
    const sent: Sent = this.#sent.get(pdu) ?? { probes: new Set() };
    this.#sent.set(pdu, sent);
    if (remote) {
      this.#isInauthentic = false;
      sent.scope = scopeAt(remote.id, scope);
      // RFC 3414 3.1 (6c)
      const { boots, time } = this.#identity.keysFor(remote.id)?.auth ? remote.clock : { boots: 0, time: 0 };
      const message = this.#seal(messageId, pdu, sent.scope, { id: remote.id, boots, time, nextSalt: this.#nextSalt });
      if (message.length <= (remote.maxSize ?? message.length)) return message;
      // Otherwise a probe asks first, since the peer may have raised its limit.
      if (sent.probes.size > 0) {
        throw new ManagerError(
          'unsendable',
          `the message has ${message.length} bytes and it takes at most ${remote.maxSize}; send fewer or shorter varbinds`,
        );
      }
    }
    sent.probes.add(messageId);
    // RFC 3414 4: an empty request from nobody brings a Report with the engine's ID.
    const blank = { engineId: NOTHING, userName: NOTHING, keys: {}, contextEngineId: NOTHING, contextName: NOTHING };
    const probe = { type: SnmpType.Get, requestId: pdu.requestId, error: 0, index: 0, varbinds: NO_VARBINDS };
    return writeV3Message(
      writer,
      { ...blank, id: messageId, maxSize: MAX_MESSAGE_SIZE },
      { boots: 0, time: 0, salt: NOTHING },
      probe,
    );
  }

  encodeTrap(pdu: SnmpPdu, scope: PeerScope): Buffer {
    const { trapEngine } = this.#identity;
    if (!trapEngine) throw new ManagerError('unsendable', 'an SNMPv3 trap needs the engine ID of its sender');
    return this.#seal(pdu.requestId, pdu, scopeAt(trapEngine.id, scope), trapEngine);
  }

  decode(reader: BerReader, find: (id: number) => SnmpPdu | undefined) {
    const message = readV3Message(reader);
    // RFC 3412 7.2 (4)
    const request = message.securityModel === SecurityModel.usm ? find(message.id) : undefined;
    const verdict = request && this.#judge(message, readUsmParameters(message), request);
    // RFC 3412 6.3: each message says how long a message its sender can take.
    if (verdict && !(verdict instanceof ManagerError) && this.#remote) this.#remote.maxSize = message.maxSize;
    return verdict && { request, verdict };
  }

  #judge(message: V3Message, parameters: UsmParameters, request: SnmpPdu): Verdict | undefined {
    const remote = this.#remote?.id.equals(parameters.engineId) ? this.#remote : undefined;
    const keys = remote && this.#userName.equals(parameters.userName) ? this.#identity.keysFor(remote.id) : undefined;
    const auth = (message.flags & V3Flag.auth) !== 0;
    const priv = (message.flags & V3Flag.priv) !== 0;
    if (auth && keys?.auth) this.#isInauthentic = !isAuthentic(message, parameters, keys.auth);
    if (auth ? !keys?.auth || this.#isInauthentic : priv) return undefined;
    const data = priv ? keys?.priv && decrypted(message, parameters, keys.priv) : message.data;
    if (!data) return undefined;

    const { pdu, ...scope } = readScopedPdu(data);
    const sent = this.#sent.get(request);
    const answersProbe = sent?.probes.has(message.id) ?? false;
    if (pdu.type === SnmpType.Report) return this.#heed(pdu, parameters, auth, answersProbe);
    // RFC 3412 7.2 (12): a Response counts only in the context and at the level of its request.
    if (answersProbe || !sent?.scope || !isSameScope(scope, sent.scope)) return undefined;
    const sameLevel = keys && auth === Boolean(keys.auth) && priv === Boolean(keys.priv);
    if (!sameLevel || pdu.type !== SnmpType.Response || pdu.requestId !== request.requestId) return undefined;
    // The random message ID shows that it is no replay, even if the peer's clock stands still.
    return !auth || remote?.clock.observe(parameters) || remote?.clock.isLatest(parameters) ? pdu : undefined;
  }

  #heed(report: SnmpPdu, parameters: UsmParameters, authentic: boolean, answersProbe: boolean): Verdict | undefined {
    const name = report.varbinds[0]?.name ?? [];
    const counter = (Object.keys(REPORT_COUNTERS) as ReportCounter[]).find((each) =>
      isWithin(name, REPORT_COUNTERS[each]),
    );
    if (counter === 'notInTimeWindows') {
      // It repeats a message ID that was random a moment ago, so it is no replay, and may turn the clock back: a
      // receiver that keeps no state counts its boots from the start again.
      if (authentic) this.#remote?.clock.set(parameters);
      return authentic ? 'again' : undefined;
    }
    if (answersProbe && this.#remote?.id.equals(parameters.engineId)) return 'again';
    // Some engines take a probe's empty user name for the first fault.
    const isDiscovery = counter === 'unknownEngineIDs' || answersProbe;
    if (isDiscovery && !this.#identity.remoteEngineId && isEngineId(parameters.engineId)) {
      if (!this.#remote?.id.equals(parameters.engineId)) {
        this.#remote = { id: Buffer.from(parameters.engineId), clock: new RemoteClock() };
        // A guess that saves a round trip. If it is wrong, an authentic Report puts it right.
        this.#remote.clock.set(parameters);
      }
      return 'again';
    }
    return new ManagerError(
      'refused',
      (counter && REPORT_ADVICE[counter]) ?? `it sent a Report of ${counter ?? formatOid(name)}`,
    );
  }

  #seal(id: number, pdu: SnmpPdu, scope: Scope, engine: TrapEngine): Buffer {
    const keys = this.#identity.keysFor(engine.id);
    if (!keys)
      throw new ManagerError(
        'refused',
        `the user has no keys for the engine 0x${Buffer.from(engine.id).toString('hex')}`,
      );
    const salt = keys.priv ? engine.nextSalt() : NOTHING;
    if (!salt) throw new ManagerError('unsendable', 'the engine has used up its salts');
    const wrapping = { id, maxSize: MAX_MESSAGE_SIZE, engineId: engine.id, userName: this.#userName, keys, ...scope };
    return writeV3Message(writer, wrapping, { boots: engine.boots, time: engine.time, salt }, pdu);
  }

  /** RFC 3826 3.1.2.1: a 64-bit counter that starts at random. */
  readonly #nextSalt = (): Buffer => {
    const salt = Buffer.allocUnsafe(8);
    this.#salt = BigInt.asUintN(64, this.#salt + 1n);
    salt.writeBigUInt64BE(this.#salt);
    return salt;
  };
}

function scopeAt(engineId: Uint8Array, { context, contextEngineId = engineId }: PeerScope): Scope {
  return { contextEngineId, contextName: Buffer.from(context) };
}

function isSameScope(a: Scope, b: Scope): boolean {
  return (
    Buffer.compare(a.contextEngineId, b.contextEngineId) === 0 && Buffer.compare(a.contextName, b.contextName) === 0
  );
}
