import type { Channel } from '../../sdk/agentx/channel.js';
import type { Unparsable } from '../../sdk/agentx/decode.js';
import type { Envelope, OpenPdu, Outcome, Pdu, Registration } from '../../sdk/agentx/pdu.js';
import {
  AgentxError,
  CloseReason,
  closeReasonName,
  failure,
  isRequest,
  PduType,
  response,
  SUCCESS,
} from '../../sdk/agentx/pdu.js';
import { PduStream } from '../../sdk/agentx/pdu-stream.js';
import type { SessionPolicy } from '../config/transport-model.js';
import type { Region } from '../dispatch/provider.js';
import type { Limits } from '../limits.js';
import type { ThrottledLog } from '../log/throttled-log.js';
import type { Registry } from '../registry/registry.js';
import { administer, refusal } from './administration.js';
import type { AgentxState } from './agentx-state.js';
import type { Cohort } from './cohort.js';
import { Exchanges } from './exchanges.js';
import { denial } from './registration-policy.js';
import { Session } from './session.js';

/** With so many times `unreadBytes`, a connection is closed. */
const FATAL_UNREAD_FACTOR = 32;

/** On what terms a connection was accepted. */
export interface Admission {
  readonly policy: SessionPolicy;
  /** Shared by the connections of one socket or plugin, so that reconnecting does not lift the limit. */
  readonly faults: ThrottledLog;
  /** For TCP. */
  readonly remote?: { readonly address: string; readonly port: number };
  /** For a plugin. */
  readonly cohort?: Cohort;
}

/** One transport connection from a subagent, and the sessions on it. */
export class Connection {
  readonly id: number;
  readonly openedAt: number;
  admission: Admission;
  readonly faults: ThrottledLog;
  readonly limits: Limits;
  readonly exchanges: Exchanges;
  /** In order of their IDs. */
  readonly sessions = new Map<number, Session>();
  readonly #state: AgentxState;
  readonly #stream: PduStream;

  constructor(state: AgentxState, channel: Channel, admission: Admission) {
    this.#state = state;
    this.limits = state.limits;
    this.admission = admission;
    this.faults = admission.faults;
    this.id = state.added('connections');
    this.openedAt = state.upTime();
    this.#stream = new PduStream(channel, {
      received: (envelope, pdu) => this.#receive(envelope, pdu),
      closed: (cause) => this.#closed(cause),
      allows: (bytes) => this.limits.allows('pduBytes', bytes),
    });
    this.exchanges = new Exchanges(this.#stream);
    state.connections.add(this);
    admission.cohort?.connections.add(this);
    if (!this.limits.allows('connections', state.connections.size))
      this.#stream.close(new Error(this.limits.describe('connections')));
  }

  get backlog(): number {
    return this.#stream.backlog;
  }

  /** Where its regions are kept. */
  get registry(): Registry<Region> {
    return this.admission.cohort?.registry ?? this.#state.registry;
  }

  /** The region that keeps this one from being registered. */
  rivalOf(registration: Registration): Region | undefined {
    return this.registry.duplicates(registration)[0] ?? this.admission.cohort?.rivalOf(registration);
  }

  /** Whether this belongs to another version of the same plugin. */
  succeeds(other: Connection): boolean {
    return this.admission.cohort?.isSiblingOf(other.admission.cohort) ?? false;
  }

  /** RFC 2741 7.1.8: withdraws all that the session has. */
  end(session: Session, how: string): void {
    if (!this.sessions.delete(session.id)) return;
    const state = this.#state;
    session.end();
    for (const region of session.regions.values()) this.registry.remove(region);
    if (session.regions.size > 0) state.changed('regions');
    state.regionCount -= session.regions.size;
    state.indexes.releaseAll(session);
    state.capabilities.removeAll(session);
    state.sessionCount--;
    state.changed('sessions');
    this.faults.write(this.#routineLevel, `${session.placedLabel} closed ${how}`);
    this.exchanges.abandon(session);
  }

  /** Closes a session from the master's side. */
  expel(session: Session, reason: number): void {
    if (!session.isOpen) return;
    if (reason !== CloseReason.shutdown || session.profile.closeAtShutdown) {
      const envelope = {
        sessionId: session.id,
        transactionId: 0,
        packetId: this.exchanges.nextPacketId(),
        bigEndian: session.bigEndian,
      };
      this.#stream.send(envelope, { type: PduType.Close, reason });
    }
    this.end(session, `by the master (${closeReasonName(reason)})`);
    // Net-SNMP ignores Close, and only opens a new session when it loses the connection.
    if (this.sessions.size === 0) this.#stream.close();
  }

  /** Takes a new policy, or none if the peer is no longer let in. A session that breaks it is closed. */
  readmit(policy: SessionPolicy | undefined): void {
    for (const session of this.sessions.values()) {
      if (policy && ![...session.regions.values()].some((region) => denial(region, policy.allow))) continue;
      this.faults.warn(`${session.placedLabel} is closed, because the new configuration does not allow it`);
      this.expel(session, CloseReason.other);
    }
    if (policy) this.admission = { ...this.admission, policy };
    else this.#stream.close();
  }

  close(): void {
    this.exchanges.sendCleanups();
    for (const session of this.sessions.values()) this.expel(session, CloseReason.shutdown);
    this.#stream.close();
  }

  /** A plugin's comings and goings are logged by its supervisor. */
  get #routineLevel(): 'debug' | 'info' {
    return this.admission.cohort ? 'debug' : 'info';
  }

  #receive(envelope: Envelope, pdu: Pdu | Unparsable): void {
    // A Response is never answered, not even a bad one: pyagentx would answer that in turn, for ever.
    if (pdu.type === PduType.Response) {
      this.exchanges.answer(envelope, pdu);
      return;
    }
    const session = this.sessions.get(envelope.sessionId);
    if (pdu.type === 'unparsable') {
      this.faults.warn(`${session?.placedLabel ?? `connection ${this.id}`} sent a malformed PDU: ${pdu.cause}`);
      if (pdu.claimedType === PduType.Response) this.exchanges.answer(envelope, failure(AgentxError.parseError));
      else this.#reply(envelope, failure(AgentxError.parseError), session);
    } else if (pdu.type === PduType.Open) this.#open(envelope, pdu);
    else if (!session) this.#reply(envelope, refusal(AgentxError.notOpen, pdu));
    else if (isRequest(pdu)) this.#reply(envelope, refusal(AgentxError.processingError, pdu), session);
    else this.#reply(envelope, administer(this.#state, session, pdu), session);
  }

  #open(envelope: Envelope, pdu: OpenPdu): void {
    const state = this.#state;
    if (!this.limits.allows('sessions', state.sessionCount + 1)) {
      this.faults.warn(`refused a session, because ${this.limits.describe('sessions')}`);
      this.#reply(envelope, failure(AgentxError.openFailed));
      return;
    }
    const session = new Session(
      state.added('sessions'),
      this,
      pdu,
      envelope.bigEndian,
      state.upTime(),
      state.statistics,
    );
    state.sessionCount++;
    this.sessions.set(session.id, session);
    this.faults.write(this.#routineLevel, `${session.label} opened`);
    this.#reply({ ...envelope, sessionId: session.id }, SUCCESS, session);
  }

  /** The master never stops reading, or a subagent that is blocked in a write could never come to read. */
  #reply(envelope: Envelope, outcome: Outcome, session?: Session): void {
    this.#stream.send(envelope, response(outcome, this.#state.upTime()));
    if (session) this.exchanges.pause(session.profile);
    this.admission.cohort?.onActivity();
    if (this.backlog > FATAL_UNREAD_FACTOR * this.limits.values.unreadBytes)
      this.#stream.close(new Error('the subagent does not read its answers'));
  }

  #closed(cause: Error | undefined): void {
    // A subagent that exits with an answer unread resets the connection, which is no fault.
    const isFault = cause && !['ECONNRESET', 'EPIPE'].includes((cause as NodeJS.ErrnoException).code ?? '');
    if (isFault) this.faults.warn(`closed AgentX connection ${this.id}: ${cause.message}`);
    this.exchanges.stop();
    for (const session of this.sessions.values()) this.end(session, 'with its connection');
    this.admission.cohort?.connections.delete(this);
    this.#state.connections.delete(this);
    this.#state.changed('connections');
  }
}
