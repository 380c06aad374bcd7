import { randomInt } from 'node:crypto';
import { parseIpAddress } from '../../sdk/smi/ip-address.js';
import type { Varbind } from '../../sdk/smi/varbind.js';
import { BerReader, MalformedMessage, SEQUENCE } from '../message/ber-reader.js';
import { varbindsBytes } from '../message/ber-size.js';
import { SNMP_V1 } from '../message/community-model.js';
import { type SnmpPdu, SnmpType } from '../message/snmp-pdu.js';
import { toV1Trap } from '../message/v1-trap.js';
import { formatListen } from '../transport/listener.js';
import type { Dialect, PeerScope, Verdict } from './dialect.js';
import { ConnectionLost, createLink, type Destination, type Link } from './link.js';
import { ManagerError } from './manager-error.js';

export interface PeerSettings {
  readonly to: Destination;
  readonly dialect: Dialect;
  /** Milliseconds for each attempt. */
  readonly timeout: number;
  readonly retries: number;
}

export interface RequestOptions {
  readonly signal?: AbortSignal;
  /**
   * Whether a message that cannot be sent counts as one that was lost, and is tried again after the timeout. So
   * is one whose connection is lost, unless that is its first attempt.
   */
  readonly patient?: boolean;
  /** Called before each attempt but the first. */
  onRetry?(): void;
}

/** A PDU before it has its request ID. */
export type Question = Omit<SnmpPdu, 'requestId'>;

/** Leaves room for the largest wrapping within a UDP datagram. */
const MAX_VARBIND_BYTES = 64_800;
/** Discovery takes two. More mean that the peer contradicts itself. */
const MAX_CORRECTIONS = 4;
const NO_ADDRESS = new Uint8Array(4);

const CAUSES: Readonly<Record<string, string>> = {
  ENOTFOUND: 'the host name is unknown',
  EAI_AGAIN: 'the host name cannot be resolved just now',
  ECONNREFUSED: 'nothing listens there',
  ENETUNREACH: 'there is no route to it',
  EHOSTUNREACH: 'there is no route to it',
  EADDRNOTAVAIL: 'this host does not have the source address',
};

interface Waiting {
  readonly pdu: SnmpPdu;
  /** An answer to any attempt will do. */
  readonly ids: number[];
  settle(verdict: Verdict): void;
}

interface Silence {
  /** Why the message never left, if it did not. */
  unsent: ManagerError | undefined;
  /** What became of its connection, if that ended. */
  lost?: ConnectionLost;
}

/** One remote SNMP engine, for the command generator, the notification originator and the proxy alike. */
export class Peer {
  /** For messages. */
  readonly label: string;
  readonly #settings: PeerSettings;
  readonly #link: Link;
  /** By request ID, and by the message ID of each attempt. */
  readonly #waiting = new Map<number, Waiting>();
  #closed = false;

  constructor(settings: PeerSettings) {
    this.label = formatListen(settings.to);
    this.#settings = settings;
    this.#link = createLink(settings.to, (message) => this.#receive(message));
  }

  get isClosed(): boolean {
    return this.#closed;
  }

  get isV1(): boolean {
    return this.#settings.dialect.version === SNMP_V1;
  }

  /** The port that its messages come from, once one has been sent. */
  get localPort(): number | undefined {
    return this.#link.localPort;
  }

  /** Resolves to the Response, whatever its error status. Rejects with a ManagerError, or the signal's reason. */
  async request(question: Question, scope: PeerScope, options: RequestOptions = {}): Promise<SnmpPdu> {
    const { dialect, timeout, retries } = this.#settings;
    // Each attempt has the same request ID, by which the peer can tell that a set is a repeat.
    const pdu = { ...question, requestId: this.#unusedId() };
    const waiting: Waiting = { pdu, ids: [], settle() {} };
    let unsent: ManagerError | undefined;
    let lost: ConnectionLost | undefined;
    this.#expect(pdu.requestId, waiting);
    try {
      for (let silences = 0; silences <= retries; silences++) {
        if (silences > 0) options.onRetry?.();
        const result = await this.#converse(waiting, scope, silences > 0, options);
        if (!('unsent' in result)) return result;
        unsent = result.unsent;
        if (!unsent) lost = result.lost;
        if (unsent && !options.patient) break;
        this.#link.doubt();
      }
    } finally {
      for (const id of waiting.ids) this.#waiting.delete(id);
    }
    if (lost) {
      // Not `unreachable`, even if it is so by now: the peer may have carried out the request.
      const sequel = unsent ? `; ${unsent.message}` : '';
      throw new ManagerError(
        'disconnected',
        `the connection to ${this.label} ended before the answer: ${lost.message}${sequel}`,
      );
    }
    throw (
      unsent ??
      new ManagerError(
        'timeout',
        `no answer from ${this.label} in ${retries + 1} × ${timeout} ms; ${dialect.silenceAdvice}`,
      )
    );
  }

  /**
   * Sends a notification that gets no answer; to an SNMPv1 peer, as RFC 3584 3.2 translates it. Its agent-addr is
   * then this host's, unless it is only `forwarded`. Rejects with a ManagerError.
   */
  async trap(varbinds: readonly Varbind[], scope: PeerScope, forwarded = false): Promise<void> {
    const pdu = { type: SnmpType.Trap, requestId: this.#unusedId(), error: 0, index: 0, varbinds };
    if (!this.isV1) return this.send(pdu, scope);
    const trap = toV1Trap(varbinds, forwarded ? NO_ADDRESS : await this.agentAddress());
    if (!trap) throw this.#about(new ManagerError('unsendable', 'SNMPv1 cannot carry a Counter64'));
    return this.send({ ...pdu, type: SnmpType.TrapV1, varbinds: trap.varbinds, trapHeader: trap.header }, scope);
  }

  /** This host as the agent-addr of an SNMPv1 trap: 0.0.0.0 unless it sends over IPv4 (RFC 3584 3.2). */
  async agentAddress(): Promise<Uint8Array> {
    const own = parseIpAddress(await this.#link.localAddress().catch(() => ''));
    return own?.length === 4 ? own : NO_ADDRESS;
  }

  /** Sends a PDU that gets no answer, as it is. */
  async send(pdu: SnmpPdu, scope: PeerScope): Promise<void> {
    const message = this.#encode(pdu, () => this.#settings.dialect.encodeTrap(pdu, scope));
    await this.#link.send(message).catch((error) => Promise.reject(this.#unreachable(error)));
  }

  /** Fails the requests that are waiting. */
  close(): void {
    this.#closed = true;
    for (const { settle } of this.#waiting.values()) settle(closedError());
    this.#link.close();
  }

  /** One attempt, with the Reports of SNMPv3 that put it right. */
  async #converse(
    waiting: Waiting,
    scope: PeerScope,
    afterSilence: boolean,
    options: RequestOptions,
  ): Promise<SnmpPdu | Silence> {
    const { pdu } = waiting;
    for (let corrections = 0; corrections <= MAX_CORRECTIONS; corrections++) {
      const attempt = { pdu, scope, messageId: this.#unusedId(), afterSilence: afterSilence && corrections === 0 };
      const message = this.#encode(pdu, () => this.#settings.dialect.encodeRequest(attempt));
      this.#expect(attempt.messageId, waiting);
      const verdict = await this.#exchange(message, waiting, afterSilence, options);
      if (verdict instanceof ManagerError) throw this.#about(verdict);
      if (verdict !== 'again') return verdict;
    }
    throw this.#about(new ManagerError('protocol', 'its engine ID or its clock keeps changing'));
  }

  async #exchange(
    message: Buffer,
    waiting: Waiting,
    isRetry: boolean,
    { signal, patient }: RequestOptions,
  ): Promise<Verdict | Silence> {
    signal?.throwIfAborted();
    const silence: Silence = { unsent: undefined };
    let giveUp = () => {};
    const verdict = new Promise<Verdict | Silence>((resolve) => {
      waiting.settle = resolve;
      giveUp = () => resolve(silence);
    });
    const timer = setTimeout(giveUp, this.#settings.timeout);
    signal?.addEventListener('abort', giveUp);
    const fail = (error: Error) => {
      if (error instanceof ConnectionLost) silence.lost = error;
      else silence.unsent = this.#unreachable(error);
      if (!patient || (silence.lost && !isRetry)) giveUp();
    };
    const watch = (lost: AbortSignal | undefined) => {
      if (!lost) return;
      if (lost.aborted) return fail(lost.reason);
      const onLoss = () => fail(lost.reason);
      lost.addEventListener('abort', onLoss);
      verdict.then(() => lost.removeEventListener('abort', onLoss));
    };
    this.#link.send(message).then(watch, fail);
    await verdict;
    clearTimeout(timer);
    signal?.removeEventListener('abort', giveUp);
    signal?.throwIfAborted();
    return verdict;
  }

  #expect(id: number, waiting: Waiting): void {
    waiting.ids.push(id);
    this.#waiting.set(id, waiting);
  }

  #receive(message: Buffer): void {
    const { dialect } = this.#settings;
    try {
      const reader = new BerReader(message);
      reader.enterLast(SEQUENCE);
      const found =
        reader.integer() === dialect.version ? dialect.decode(reader, (id) => this.#waiting.get(id)?.pdu) : undefined;
      if (found) this.#waiting.get(found.request.requestId)?.settle(found.verdict);
    } catch (error) {
      if (!(error instanceof MalformedMessage)) throw error;
    }
  }

  #encode(pdu: SnmpPdu, encode: () => Buffer): Buffer {
    try {
      if (this.#closed) throw closedError();
      if (varbindsBytes(pdu.varbinds) > MAX_VARBIND_BYTES)
        throw new ManagerError('unsendable', `the varbinds take more than ${MAX_VARBIND_BYTES} bytes`);
      return encode();
    } catch (error) {
      throw error instanceof ManagerError ? this.#about(error) : error;
    }
  }

  /** Random, so that nobody who cannot see the request can answer it. */
  #unusedId(): number {
    const id = randomInt(1, 2 ** 31);
    return this.#waiting.has(id) ? this.#unusedId() : id;
  }

  #about({ code, message }: ManagerError): ManagerError {
    return new ManagerError(code, `${this.label}: ${message}`);
  }

  #unreachable({ code = '', message }: NodeJS.ErrnoException): ManagerError {
    return this.#closed
      ? this.#about(closedError())
      : new ManagerError('unreachable', `cannot send to ${this.label}: ${CAUSES[code] ?? (message || code)}`);
  }
}

const closedError = () => new ManagerError('closed', 'it was closed on this side');
