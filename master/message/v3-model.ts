import { type Outcome, success } from '../../sdk/agentx/pdu.js';
import { ValueType } from '../../sdk/smi/varbind.js';
import { SecurityLevel, SecurityModel } from '../access/principal.js';
import { LOCAL_ENGINE_ID, type LocalEngine } from '../security/local-engine.js';
import type { Keys } from '../security/usm/keys.js';
import { type Accepted, anotherEngine, type Refused, type Usm, undecipherable } from '../security/usm/usm.js';
import { type BerReader, MalformedMessage } from './ber-reader.js';
import { BerWriter } from './ber-writer.js';
import { REPORT_COUNTERS, type ReportCounter } from './counters.js';
import type { Incoming, MessageModel, ModelSettings, Sender } from './incoming.js';
import { isConfirmed, isNotificationClass, replyPdu, type SnmpPdu, SnmpType } from './snmp-pdu.js';
import type { Scope, UsmParameters, V3Message, Wrapping } from './v3-message.js';
import {
  readScopedPdu,
  readUsmParameters,
  readV3Message,
  V3Flag,
  wrappingBytes,
  writeV3Message,
} from './v3-message.js';

const NOTHING = Buffer.alloc(0);

/** A message whose security parameters could be read, and so can be answered. */
interface Received {
  readonly message: V3Message;
  readonly parameters: UsmParameters;
  readonly sender: Sender;
}

/** The SNMPv3 message processing model of a command responder (RFC 3412 7). */
export class V3Model implements MessageModel {
  readonly #engine: LocalEngine;
  readonly #usm: () => Usm;
  readonly #settings: ModelSettings;
  readonly #writer = new BerWriter();

  constructor(engine: LocalEngine, usm: () => Usm, settings: ModelSettings) {
    this.#engine = engine;
    this.#usm = usm;
    this.#settings = settings;
  }

  prepare(reader: BerReader, sender: Sender): Incoming | undefined {
    const message = readV3Message(reader);
    const auth = (message.flags & V3Flag.auth) !== 0;
    const priv = (message.flags & V3Flag.priv) !== 0;
    if (message.securityModel !== SecurityModel.usm || (priv && !auth)) {
      this.#settings.counters[message.securityModel === SecurityModel.usm ? 'invalidMsgs' : 'unknownSecurityModels']++;
      return undefined;
    }
    if (message.isEncrypted && !priv)
      throw new MalformedMessage('the PDU is encrypted, and the flags say that it is not');

    const received = { message, parameters: readUsmParameters(message), sender };
    const level = priv ? SecurityLevel.authPriv : auth ? SecurityLevel.authNoPriv : SecurityLevel.noAuthNoPriv;
    const result = this.#usm().check(message, received.parameters, level);
    if ('principal' in result) return this.#accept(received, result);
    this.#refuse(received, result);
    return undefined;
  }

  #accept(received: Received, login: Accepted): Incoming | undefined {
    const { message, sender } = received;
    const { pdu, contextEngineId, contextName } = this.#readScoped(login, sender);
    const { engineId } = received.parameters;
    // RFC 3412 7.2 (13): only for a trap is the sender authoritative.
    if (isConfirmed(pdu.type) && !this.#engine.id.equals(engineId)) {
      this.#refuse(received, anotherEngine(this.#engine, engineId));
      return undefined;
    }
    const wrapping = this.#wrapping(received, login.keys, { contextEngineId, contextName });
    // Some managers leave the ID empty for the engine that they are talking to.
    const isLocal =
      this.#engine.id.equals(contextEngineId) ||
      contextEngineId.length === 0 ||
      LOCAL_ENGINE_ID.equals(contextEngineId);
    return {
      pdu,
      v1: false,
      sender,
      securityEngineId: engineId,
      digest: login.keys.auth && received.parameters.digest,
      principal: login.principal,
      contextEngineId: isLocal ? undefined : contextEngineId,
      context: contextName.length === 0 ? '' : contextName.toString(),
      maxPduBytes: Math.min(message.maxSize, this.#settings.maxMessageSize) - wrappingBytes(wrapping),
      encodeResponse: (outcome) => this.#seal(wrapping, SnmpType.Response, pdu.requestId, outcome),
      report: (counter) => this.#report(received, login.keys, counter, pdu),
    };
  }

  #readScoped(login: Accepted, sender: Sender): ReturnType<typeof readScopedPdu> {
    try {
      return readScopedPdu(login.data);
    } catch (error) {
      // RFC 3412 7.2 (7) has no Report for this, so the manager sees only a timeout.
      if (login.keys.priv) this.#settings.refusals.refused(sender, undecipherable(login));
      throw error;
    }
  }

  #refuse(received: Received, { counter, cause, keys = {} }: Refused): void {
    if (cause) this.#settings.refusals.refused(received.sender, cause);
    const isFailedLogin = counter === 'wrongDigests' || counter === 'unknownUserNames';
    const pdu = pduIfLegible(received.message);
    if (isFailedLogin && wantsReply(received.message, pdu) && !(pdu && isNotificationClass(pdu.type)))
      this.#settings.onAuthenticationFailure();
    this.#report(received, keys, counter, pdu);
  }

  /** RFC 3412 7.1 (3) */
  #report(received: Received, keys: Keys, counter: ReportCounter, pdu: SnmpPdu | undefined): void {
    const { counters } = this.#settings;
    counters[counter]++;
    if (!wantsReply(received.message, pdu)) return;
    const varbind = {
      name: [...REPORT_COUNTERS[counter], 0],
      type: ValueType.Counter32,
      value: counters[counter] % 2 ** 32,
    };
    const wrapping = this.#wrapping(received, keys, { contextEngineId: this.#engine.id, contextName: NOTHING });
    const report = this.#seal(wrapping, SnmpType.Report, pdu?.requestId ?? 0, success([varbind]));
    if (!report) return;
    counters.outPkts++;
    received.sender.reply(report);
  }

  #wrapping({ message, parameters }: Received, keys: Keys, { contextEngineId, contextName }: Scope): Wrapping {
    const { maxMessageSize: maxSize } = this.#settings;
    return {
      id: message.id,
      maxSize,
      engineId: this.#engine.id,
      userName: parameters.userName,
      keys,
      contextEngineId,
      contextName,
    };
  }

  #seal(wrapping: Wrapping, type: SnmpType, requestId: number, outcome: Outcome): Buffer | undefined {
    const engine = this.#engine;
    const salt = wrapping.keys.priv ? engine.nextSalt() : NOTHING;
    return (
      salt &&
      writeV3Message(
        this.#writer,
        wrapping,
        { boots: engine.boots, time: engine.time, salt },
        replyPdu(type, requestId, outcome),
      )
    );
  }
}

/** RFC 3412 6.4: the PDU's class decides, and the flag counts only if that is unknown. */
function wantsReply({ flags }: V3Message, pdu: SnmpPdu | undefined): boolean {
  return pdu ? isConfirmed(pdu.type) : (flags & V3Flag.reportable) !== 0;
}

function pduIfLegible(message: V3Message): SnmpPdu | undefined {
  try {
    return message.isEncrypted ? undefined : readScopedPdu(message.data).pdu;
  } catch (error) {
    if (error instanceof MalformedMessage) return undefined;
    throw error;
  }
}
