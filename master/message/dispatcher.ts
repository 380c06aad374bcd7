import { failure, type Outcome } from '../../sdk/agentx/pdu.js';
import { ErrorStatus } from '../../sdk/smi/error-status.js';
import { MAX_OID_LENGTH } from '../../sdk/smi/oid.js';
import { Limits } from '../limits.js';
import type { LineLog } from '../log/logger.js';
import { ThrottledLog } from '../log/throttled-log.js';
import { NO_RESPONSE, RequestCounts } from '../metrics/request-counts.js';
import { type Trace, Tracer } from '../metrics/tracer.js';
import { Backlog } from './backlog.js';
import { BerReader, MalformedMessage, SEQUENCE } from './ber-reader.js';
import { varbindsBytes } from './ber-size.js';
import type { CounterName, Counters } from './counters.js';
import type { Incoming, MessageModel, Sender } from './incoming.js';
import { isConfirmed, isNotificationClass, type SnmpPdu, SnmpType, varbindRoom } from './snmp-pdu.js';
import { toV1 } from './v1-coexistence.js';

export interface Application {
  /**
   * Calls `done` once, with nothing if there is to be no reply. Varbinds that come with success fit the reply; those
   * with an error are ignored.
   */
  process(request: Incoming, done: (outcome?: Outcome) => void, messageBytes: number, trace?: Trace): void;
}

/** RFC 3412 4.2.2: who takes which class of PDU. */
export interface Applications {
  /** Get, GetNext, GetBulk and Set. */
  readonly commands?: Application;
  /** Traps, for which `done` gets nothing, and informs. */
  readonly notifications?: Application;
}

// By error status.
const ERRORS_IN: readonly (CounterName | undefined)[] = [
  undefined,
  'inTooBigs',
  'inNoSuchNames',
  'inBadValues',
  'inReadOnlys',
  'inGenErrs',
];
const ERRORS_OUT: readonly (CounterName | undefined)[] = [
  undefined,
  'outTooBigs',
  'outNoSuchNames',
  'outBadValues',
  undefined,
  'outGenErrs',
];

/** RFC 3412 4.2: takes each message to the model of its version, its PDU to the application, and the reply back. */
export class Dispatcher {
  readonly backlog: Backlog;
  readonly requests = new RequestCounts();
  readonly #models: ReadonlyMap<number, MessageModel>;
  readonly #applications: Applications;
  readonly #counters: Counters;
  readonly #limits: Limits;
  readonly #drops: ThrottledLog;
  readonly #tracer: Tracer;

  constructor(
    models: ReadonlyMap<number, MessageModel>,
    applications: Applications,
    counters: Counters,
    log: LineLog,
    { limits = new Limits(), backlog = new Backlog() } = {},
  ) {
    this.backlog = backlog;
    this.#limits = limits;
    this.#models = models;
    this.#applications = applications;
    this.#counters = counters;
    this.#drops = new ThrottledLog(log);
    this.#tracer = new Tracer(log);
  }

  receive(message: Buffer, sender: Sender): void {
    this.#counters.inPkts++;
    const { length } = message;
    const request = this.#limits.allows('messageBytes', length) ? this.#prepare(message, sender) : undefined;
    const kind = request && this.#classify(request.pdu);
    const application = kind && this.#applications[kind];
    const trace = request && this.#tracer.begin(request, length);
    if (!request || !application || !this.#admits(request.pdu, length)) {
      if (kind && !application) request.report('unknownPDUHandlers');
      if (request) this.#leaveUnanswered(request, trace);
      sender.settled?.();
      return;
    }
    const wave = this.backlog.enter(length);
    const done = (outcome?: Outcome) => {
      if (outcome) this.#respond(request, outcome, trace);
      else this.#leaveUnanswered(request, trace);
      this.backlog.leave(wave, length);
      sender.settled?.();
    };
    if (this.#limits.allows('varbinds', request.pdu.varbinds.length))
      application.process(this.#shortened(request), done, length, trace);
    else done(isConfirmed(request.pdu.type) ? failure(ErrorStatus.tooBig) : undefined);
  }

  /** RFC 3416 4.2.3 (1) lets a local constraint shorten a GetBulk. Ordinary polls meet it, so it is no refusal. */
  #shortened(request: Incoming): Incoming {
    const { pdu } = request;
    if (pdu.type !== SnmpType.GetBulk || pdu.index <= 1) return request;
    const singles = Math.max(pdu.error, 0);
    const repeaters = pdu.varbinds.length - singles;
    const room = this.#limits.values.bulkVarbinds - singles;
    if (repeaters <= 0 || repeaters * pdu.index <= room) return request;
    const index = Math.max(Math.floor(room / repeaters), 1);
    return { ...request, pdu: { ...pdu, index } };
  }

  #admits({ varbinds }: SnmpPdu, bytes: number): boolean {
    const limits = this.#limits;
    const { backlog } = this;
    return (
      limits.allows('pendingRequests', backlog.size + 1) &&
      limits.allows('pendingBytes', backlog.bytes + bytes) &&
      (limits.values.oidLength === MAX_OID_LENGTH ||
        varbinds.every(({ name }) => limits.allows('oidLength', name.length)))
    );
  }

  #prepare(message: Buffer, sender: Sender): Incoming | undefined {
    try {
      const reader = new BerReader(message);
      reader.enterLast(SEQUENCE);
      const model = this.#models.get(reader.integer());
      if (model) return model.prepare(reader, sender);
      this.#counters.inBadVersions++;
      this.#drops.write('debug', `dropped a message of an unknown version from ${sender.address}`);
      return undefined;
    } catch (error) {
      if (!(error instanceof MalformedMessage)) throw error;
      this.#counters.inASNParseErrs++;
      this.#drops.write('debug', `dropped a malformed message from ${sender.address}: ${error.cause}`);
      return undefined;
    }
  }

  /** Also counts it. Nothing waits for a Response or a Report here, so they have no class. */
  #classify({ type, error }: SnmpPdu): keyof Applications | undefined {
    const counters = this.#counters;
    if (type === SnmpType.Get) counters.inGetRequests++;
    else if (type === SnmpType.GetNext) counters.inGetNexts++;
    else if (type === SnmpType.Set) counters.inSetRequests++;
    else if (isNotificationClass(type)) {
      if (type !== SnmpType.Inform) counters.inTraps++;
      return 'notifications';
    } else if (type !== SnmpType.GetBulk) {
      if (type === SnmpType.Response) counters.inGetResponses++;
      const counter = type === SnmpType.Response && ERRORS_IN[error];
      if (counter) counters[counter]++;
      return undefined;
    }
    return 'commands';
  }

  #respond(request: Incoming, result: Outcome, trace: Trace | undefined): void {
    const counters = this.#counters;
    const mapped = request.v1 ? this.#toV1(request.pdu, result) : result;
    const outcome = mapped.error === 0 ? mapped : errorResponse(request, mapped);
    if (outcome.error === 0) {
      if (request.pdu.type === SnmpType.Set) counters.inTotalSetVars += outcome.varbinds.length;
      else if (request.pdu.type !== SnmpType.Inform) counters.inTotalReqVars += outcome.varbinds.length;
    } else {
      const counter = ERRORS_OUT[outcome.error];
      if (counter) counters[counter]++;
    }
    const reply =
      varbindRoom(request.maxPduBytes, request.pdu.requestId) < 0 ? undefined : request.encodeResponse(outcome);
    if (!reply) {
      counters.silentDrops++;
      this.#leaveUnanswered(request, trace);
      return;
    }
    counters.outGetResponses++;
    counters.outPkts++;
    this.requests.add(request, outcome.error);
    request.sender.reply(reply);
    trace?.responded(outcome, reply.length);
  }

  /** RFC 3584 4.4 has an authorizationError counted, and 4.2.2.3 has its noSuchName point at a varbind. */
  #toV1({ varbinds }: SnmpPdu, result: Outcome): Outcome {
    if (result.error !== ErrorStatus.authorizationError) return toV1(result);
    this.#counters.inBadCommunityUses++;
    return toV1(failure(result.error, result.index || Math.min(varbinds.length, 1)));
  }

  #leaveUnanswered(request: Incoming, trace: Trace | undefined): void {
    this.requests.add(request, NO_RESPONSE);
    trace?.unanswered();
  }
}

/** An error repeats the request's varbinds. tooBig does so only in SNMPv1 (RFC 1157 4.1.2, RFC 3416 4.2.1). */
function errorResponse({ pdu, v1, maxPduBytes }: Incoming, { error, index }: Outcome): Outcome {
  const tooBig = error === ErrorStatus.tooBig;
  const fits = varbindsBytes(pdu.varbinds) <= varbindRoom(maxPduBytes, pdu.requestId, index);
  if (!fits || (tooBig && !v1)) return failure(ErrorStatus.tooBig);
  return { error, index: tooBig ? 0 : index, varbinds: pdu.varbinds };
}
