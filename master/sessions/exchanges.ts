import { oidBytes } from '../../sdk/agentx/field-writer.js';
import {
  type Envelope,
  HEADER_BYTES,
  isRead,
  type Outcome,
  PduType,
  type ReadPdu,
  type RequestPdu,
} from '../../sdk/agentx/pdu.js';
import type { PduStream } from '../../sdk/agentx/pdu-stream.js';
import { GIVE_UP_MARGIN_MS } from '../../sdk/objects/call.js';
import { NO_ANSWER, PROVIDER_GONE } from '../dispatch/provider.js';
import type { ProviderStats } from '../metrics/provider-stats.js';
import type { PeerProfile } from './profiles.js';

/** pyagentx uses packet ID 0 for its own PDUs, and npm net-snmp mistakes low ones for its own. */
const FIRST_PACKET_ID = 0x10_0000;
const LAST_PACKET_ID = 0x7fff_ffff;
const TIMER_SLACK_MS = 50;
/** Sets that end within this long of each other are a burst. */
const BURST_MS = 3;

/** The session on whose behalf a request is sent. */
export interface Party {
  readonly id: number;
  readonly bigEndian: boolean;
  readonly profile: PeerProfile;
  readonly stats: ProviderStats;
  /** Called before `done`, for a request that was sent. */
  heard(answered: boolean): void;
}

export interface Exchange {
  readonly party: Party;
  readonly pdu: RequestPdu;
  readonly transactionId: number;
  readonly seconds: number;
  readonly done: (outcome: Outcome) => void;
  readonly submittedAt: number;
  /** Until it is sent: the end of its wait in the queue. */
  deadline: number;
}

/** The requests on one connection: their order and pace, their answers and their timeouts. None is ever sent twice. */
export class Exchanges {
  readonly #stream: PduStream;
  readonly #sent = new Map<number, Exchange>();
  /** For peers that take one request at a time. */
  #queue: Exchange[] = [];
  #quietUntil = 0;
  /** The packet ID of the CleanupSet that began the quiet. */
  #cleanupId: number | undefined;
  #cleanedAt = Number.NEGATIVE_INFINITY;
  #packetId = LAST_PACKET_ID;
  /** The last request found no other outstanding, so the next is unlikely to be the first of a batch. */
  #wasIdle = true;
  /** One timer serves all deadlines, and an answer does not touch it. */
  #timer: NodeJS.Timeout | undefined;
  #timerDue = Number.POSITIVE_INFINITY;

  constructor(stream: PduStream) {
    this.#stream = stream;
  }

  get isIdle(): boolean {
    return this.#sent.size === 0 && this.#queue.length === 0;
  }

  nextPacketId(): number {
    this.#packetId = this.#packetId === LAST_PACKET_ID ? FIRST_PACKET_ID : this.#packetId + 1;
    return this.#packetId;
  }

  submit(exchange: Exchange): void {
    if (exchange.pdu.type !== PduType.CleanupSet) exchange.party.stats.asked();
    if (exchange.party.profile.pipelining) {
      this.#send(exchange, exchange.submittedAt);
      return;
    }
    // A set cannot be left half-way, so its phases wait however long it takes.
    if (isRead(exchange.pdu)) exchange.deadline = exchange.submittedAt + 1000 * exchange.seconds;
    this.#queue.push(exchange);
    this.#wakeAt(exchange.deadline);
    this.#advance();
  }

  /** RFC 2741 7.2.5.1: a Response that matches no request is ignored. */
  answer({ packetId, sessionId, transactionId }: Envelope, outcome: Outcome): void {
    const exchange = this.#sent.get(packetId);
    if (exchange?.party.id !== sessionId || exchange.transactionId !== transactionId) {
      if (packetId === this.#cleanupId) this.#endQuiet();
      return;
    }
    this.#sent.delete(packetId);
    const now = performance.now();
    // The SDK ends a slow callback with an error just before the deadline, which to an operator is a timeout.
    const gaveUp = outcome.error !== 0 && now >= exchange.deadline - GIVE_UP_MARGIN_MS - TIMER_SLACK_MS;
    if (gaveUp) exchange.party.stats.timedOut(now - exchange.submittedAt);
    else exchange.party.stats.answered(now - exchange.submittedAt, outcome.error);
    exchange.party.heard(true);
    exchange.done(outcome);
    this.#advance();
  }

  /** Lets a PDU that gets no answer be read by itself. A request that is waiting already is not held up again. */
  pause(profile: PeerProfile): void {
    if (profile.pause > 0 && this.#queue.length === 0)
      this.#quietUntil = Math.max(this.#quietUntil, performance.now() + profile.pause);
  }

  abandon(party: Party): void {
    for (const { exchange } of this.#takeOut((each) => each.party === party)) {
      if (exchange.pdu.type !== PduType.CleanupSet) party.stats.lost();
      exchange.done(PROVIDER_GONE);
    }
    this.#advance();
  }

  /** Before the master leaves: those that wait in the queue, or their subagents would undo sets that have succeeded. */
  sendCleanups(): void {
    for (const { exchange } of this.#takeOut(({ pdu }) => pdu.type === PduType.CleanupSet))
      this.#send(exchange, performance.now());
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#timerDue = Number.NEGATIVE_INFINITY;
  }

  /** A peer that has answered CleanupSet has read it. */
  #endQuiet(): void {
    this.#cleanupId = undefined;
    this.#quietUntil = 0;
    this.#advance();
  }

  #advance(): void {
    while (this.#queue.length > 0 && this.#sent.size === 0) {
      const now = performance.now();
      if (now < this.#quietUntil) {
        this.#wakeAt(this.#quietUntil);
        return;
      }
      this.#send(this.#queue.shift() as Exchange, now);
    }
  }

  #send(exchange: Exchange, now: number): void {
    const { party, pdu, transactionId } = exchange;
    const { profile, bigEndian } = party;
    const envelope = { sessionId: party.id, transactionId, packetId: this.nextPacketId(), bigEndian };
    const fitted = isRead(pdu) && Number.isFinite(profile.readBytes) ? shortened(pdu, profile.readBytes) : pdu;
    const isQuiet = this.#wasIdle && this.#sent.size === 0;
    this.#wasIdle = this.#sent.size === 0;
    if (pdu.type === PduType.CleanupSet) {
      this.#cleanUp(envelope, profile, now);
      return;
    }
    if (isQuiet || !isRead(pdu)) this.#stream.send(envelope, fitted);
    else this.#stream.sendSoon(envelope, fitted);
    exchange.deadline = now + 1000 * exchange.seconds;
    this.#sent.set(envelope.packetId, exchange);
    this.#wakeAt(exchange.deadline);
  }

  /**
   * A subagent that loses the master before CleanupSet undoes the set, so this has to leave before the manager's reply.
   * A worker cannot outlive the master. In a burst its CleanupSet waits for the next TestSet, which saves waking it.
   * A worker that is stopped meanwhile waits for the answer to its Close, which comes behind the CleanupSet.
   */
  #cleanUp(envelope: Envelope, profile: PeerProfile, now: number): void {
    const pdu = { type: PduType.CleanupSet } as const;
    if (this.#stream.sharesFate && now - this.#cleanedAt < BURST_MS) {
      this.#stream.hold(envelope, pdu);
      this.#wakeAt(now + BURST_MS);
    } else this.#stream.send(envelope, pdu);
    this.#cleanedAt = now;
    this.#quietUntil = performance.now() + profile.cleanupPause;
    this.#cleanupId = envelope.packetId;
  }

  #wakeAt(time: number): void {
    if (time >= this.#timerDue) return;
    clearTimeout(this.#timer);
    this.#timerDue = time;
    this.#timer = setTimeout(() => this.#wake(), Math.max(Math.ceil(time - performance.now()), 0));
  }

  #wake(): void {
    this.#timerDue = Number.POSITIVE_INFINITY;
    this.#stream.flush();
    const now = performance.now();
    for (const { exchange, sent } of this.#takeOut(({ deadline }) => deadline <= now)) {
      exchange.party.stats.timedOut(now - exchange.submittedAt);
      if (sent) exchange.party.heard(false);
      exchange.done(NO_ANSWER);
    }
    this.#advance();
    const waiting = [...this.#sent.values(), ...this.#queue];
    this.#wakeAt(waiting.reduce((first, { deadline }) => Math.min(first, deadline), Number.POSITIVE_INFINITY));
  }

  #takeOut(matches: (exchange: Exchange) => boolean): { exchange: Exchange; sent: boolean }[] {
    const sent = [...this.#sent].filter(([, exchange]) => matches(exchange));
    for (const [packetId] of sent) this.#sent.delete(packetId);
    const queued = this.#queue.filter(matches);
    this.#queue = this.#queue.filter((exchange) => !matches(exchange));
    return [
      ...sent.map(([, exchange]) => ({ exchange, sent: true })),
      ...queued.map((exchange) => ({ exchange, sent: false })),
    ];
  }
}

/** As many search ranges as stay below `bytes`, and at least one. Dispatch asks again for the rest. */
function shortened(pdu: ReadPdu, bytes: number): ReadPdu {
  let used = HEADER_BYTES + (pdu.context ? 8 + Buffer.byteLength(pdu.context) : 0) + 4;
  const fitting = pdu.ranges.findIndex(({ start, end }) => {
    used += oidBytes(start) + oidBytes(end);
    return used >= bytes;
  });
  // One repetition only, because dispatch would deal the later ones out over all of the ranges.
  return fitting < 0
    ? pdu
    : { ...pdu, ranges: pdu.ranges.slice(0, Math.max(fitting, 1)), maxRepetitions: Math.min(pdu.maxRepetitions, 1) };
}
