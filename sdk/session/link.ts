import type { Channel } from '../agentx/channel.js';
import type { Unparsable } from '../agentx/decode.js';
import type { AdminPdu, Envelope, OpenPdu, Outcome, Pdu, RequestPdu, ResponsePdu } from '../agentx/pdu.js';
import {
  AgentxError,
  CloseReason,
  closeReasonName,
  errorName,
  failure,
  isRead,
  isRequest,
  PduType,
  response,
  SUCCESS,
} from '../agentx/pdu.js';
import { PduStream } from '../agentx/pdu-stream.js';
import type { Responder } from '../objects/responder.js';
import { ValueType, valueless } from '../smi/varbind.js';

const TICK_MS = 1000;
// Counted in ticks, not by the clock, so that a host whose event loop was blocked does not blame the master.
const PING_AFTER_TICKS = 5;
const GIVE_UP_AFTER_TICKS = 15;

export interface LinkListener {
  /** With the master's sysUpTime. */
  heard(upTime: number): void;
  /** Called once. */
  lost(cause: Error): void;
}

/** One AgentX session on its own channel, from the subagent's side (RFC 2741 7.2.2). It is never opened twice. */
export class Link {
  readonly #stream: PduStream;
  readonly #responder: Responder;
  readonly #listener: LinkListener;
  readonly #unanswered = new Map<number, { resolve(answer: ResponsePdu): void; reject(cause: Error): void }>();
  /** snmpd sends a request again each second until it is answered. */
  readonly #answering = new Set<number>();
  #lastSetPhase = '';
  readonly #ticker = setInterval(() => this.#tick(), TICK_MS).unref();
  #silentTicks = 0;
  #sessionId = 0;
  #openPacketId: number | undefined;
  #packetId = 0;
  #loss: Error | undefined;

  constructor(channel: Channel, responder: Responder, listener: LinkListener) {
    this.#responder = responder;
    this.#listener = listener;
    this.#stream = new PduStream(channel, {
      received: (envelope, pdu) => this.#receive(envelope, pdu),
      closed: (cause) => this.#lose(cause ?? new Error('the master closed the connection')),
    });
  }

  get backlog(): number {
    return this.#stream.backlog;
  }

  get isLost(): boolean {
    return this.#loss !== undefined;
  }

  async open(pdu: OpenPdu): Promise<void> {
    this.#openPacketId = this.#packetId + 1;
    const { error } = await this.ask(pdu);
    if (error !== 0) throw new Error(`the master refused the session: ${errorName(error)}`);
  }

  /** Rejects only if the link is lost. */
  ask(pdu: AdminPdu): Promise<ResponsePdu> {
    if (this.#loss) return Promise.reject(this.#loss);
    this.#packetId = (this.#packetId + 1) >>> 0;
    const envelope = { sessionId: this.#sessionId, transactionId: 0, packetId: this.#packetId, bigEndian: true };
    if (this.#unanswered.size === 0) this.#stream.send(envelope, pdu);
    else this.#stream.sendSoon(envelope, pdu);
    return new Promise((resolve, reject) => this.#unanswered.set(envelope.packetId, { resolve, reject }));
  }

  /** Says goodbye, and waits a moment for the master to withdraw the session's regions. */
  async close(): Promise<void> {
    const cause = new Error('the session was closed');
    const timer = setTimeout(() => this.drop(cause), TICK_MS);
    await this.ask({ type: PduType.Close, reason: CloseReason.shutdown }).catch(() => {});
    clearTimeout(timer);
    this.drop(cause);
  }

  drop(cause: Error): void {
    this.#stream.close(cause);
  }

  #receive(envelope: Envelope, pdu: Pdu | Unparsable): void {
    this.#silentTicks = 0;
    if (pdu.type === 'unparsable') {
      if (pdu.claimedType !== PduType.Response) this.#reply(envelope, failure(AgentxError.parseError));
    } else if (pdu.type === PduType.Response) this.#settle(envelope, pdu);
    else if (envelope.sessionId !== this.#sessionId) this.#reply(envelope, failure(AgentxError.notOpen));
    else if (pdu.type === PduType.Close) {
      this.#reply(envelope, SUCCESS);
      this.drop(new Error(`the master closed the session (${closeReasonName(pdu.reason)})`));
    } else if (isRequest(pdu)) this.#serve(envelope, pdu);
    else this.#reply(envelope, failure(AgentxError.processingError));
  }

  #settle({ packetId, sessionId }: Envelope, answer: ResponsePdu): void {
    const waiting = this.#unanswered.get(packetId);
    if (!waiting) return;
    if (answer.error === AgentxError.notOpen) {
      this.drop(new Error('the master no longer knows the session'));
      return;
    }
    this.#unanswered.delete(packetId);
    if (packetId === this.#openPacketId) {
      this.#sessionId = sessionId;
      this.#openPacketId = undefined;
    }
    this.#listener.heard(answer.upTime);
    waiting.resolve(answer);
  }

  #serve(envelope: Envelope, pdu: RequestPdu): void {
    const { packetId, transactionId } = envelope;
    if (!isRead(pdu)) {
      // A repeat may also come after the answer has left, so the phase is remembered beyond its end.
      const phase = `${transactionId} ${packetId} ${pdu.type}`;
      if (phase === this.#lastSetPhase) return;
      this.#lastSetPhase = phase;
    } else if (this.#answering.size > 0 && this.#answering.has(packetId)) return;

    const outcome = this.#responder.respond(pdu, transactionId);
    if (pdu.type === PduType.CleanupSet) return;
    if (!(outcome instanceof Promise)) {
      this.#reply(envelope, withNames(pdu, outcome));
      return;
    }
    this.#answering.add(packetId);
    outcome.then((late) => {
      this.#answering.delete(packetId);
      this.#reply(envelope, withNames(pdu, late));
    });
  }

  #reply(envelope: Envelope, outcome: Outcome): void {
    this.#stream.send(envelope, response(outcome));
  }

  #tick(): void {
    this.#silentTicks++;
    if (this.#silentTicks === PING_AFTER_TICKS) this.ask({ type: PduType.Ping, context: '' }).catch(() => {});
    if (this.#silentTicks === GIVE_UP_AFTER_TICKS) this.drop(new Error('the master does not answer'));
  }

  #lose(cause: Error): void {
    this.#loss = cause;
    clearInterval(this.#ticker);
    for (const { reject } of this.#unanswered.values()) reject(cause);
    this.#unanswered.clear();
    this.#listener.lost(cause);
  }
}

/** OpenBSD's master wants a failed read to carry the request's names, and other masters ignore them. */
function withNames(pdu: RequestPdu, outcome: Outcome): Outcome {
  if (outcome.error === 0 || !isRead(pdu)) return outcome;
  return { ...outcome, varbinds: pdu.ranges.map(({ start }) => valueless(start, ValueType.Null)) };
}
