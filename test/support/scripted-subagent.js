import { Connection } from '../../master/sessions/connection.js';
import { pduBytes } from '../../sdk/agentx/decode.js';
import { memoryChannels } from '../../sdk/agentx/memory-channel.js';
import { AgentxError, errorName, failure, isRequest, PduType, response, success } from '../../sdk/agentx/pdu.js';
import { PduStream } from '../../sdk/agentx/pdu-stream.js';
import { ErrorStatus } from '../../sdk/smi/error-status.js';
import { compareOids } from '../../sdk/smi/oid.js';
import { noteTraffic } from './fake-clock.js';
import { harmOf, LIBRARIES, usualAnswer } from './subagent-libraries.js';
import { fromWire, nameIn, oid, toWire } from './varbinds.js';

const MAX_REQUESTS = 5000;

// What a script may return.
export const answerWith = (...varbinds) => success(varbinds.map(toWire));
export const refuseWith = (error, index = 0) => failure(ErrorStatus[error] ?? AgentxError[error], index);
export const SILENCE = Symbol('silence');

/** Reads `1.3.6.[1-4].7` into the fields of a Register PDU. */
export function registration(text, options = {}) {
  const parts = text === '' ? [] : text.split('.');
  const rangeSubid = parts.findIndex((part) => part.startsWith('[')) + 1;
  const subtree = parts.map((part) => Number(/\d+/.exec(part)[0]));
  const upperBound = Number(/-(\d+)/.exec(text)?.[1] ?? 0);
  return { context: '', priority: 127, timeout: 0, instance: false, subtree, rangeSubid, upperBound, ...options };
}

/** A subagent's end of an in-memory connection. */
export class ScriptedConnection {
  /** Every PDU from the master, with its envelope's fields, the name of its type and the time. */
  received = [];
  /** Every write of the master. */
  chunks = [];
  isClosed = false;
  #sessions = new Map();
  #waiting = new Map();
  #packetId = 0;
  #ends = memoryChannels();
  #stream;

  constructor(state, admission) {
    const [masters, own] = this.#ends;
    const write = masters.write.bind(masters);
    masters.write = (bytes) => {
      noteTraffic();
      this.chunks.push(Buffer.from(bytes));
      write(bytes);
    };
    this.#stream = new PduStream(own, {
      received: (envelope, pdu) => this.#receive(envelope, pdu),
      closed: () => {
        this.isClosed = true;
      },
    });
    this.atMaster = new Connection(state, masters, admission);
  }

  /** Makes the master believe that so many of its bytes are unread. */
  set backlog(bytes) {
    this.#ends[0].backlog = bytes;
  }

  /** Makes the master take this for a worker thread. */
  set sharesFate(is) {
    this.#ends[0].sharesFate = is;
  }

  write(bytes) {
    this.#ends[1].write(bytes);
  }

  send(envelope, pdu) {
    this.#stream.send({ transactionId: 0, packetId: 0, bigEndian: false, ...envelope }, pdu);
  }

  /** Resolves to the Response, with the name of its error and with varbinds as tests write them. */
  request(envelope, pdu) {
    const packetId = envelope.packetId ?? ++this.#packetId;
    this.send({ ...envelope, packetId }, pdu);
    return new Promise((resolve) => this.#waiting.set(packetId, resolve));
  }

  /** `library` is a key of LIBRARIES, and `data` is what the session serves. */
  async open({ library = 'sdk', bigEndian = false, data = [], id = '', ...fields } = {}) {
    const { description, timeout = 0 } = LIBRARIES[library];
    const pdu = { type: PduType.Open, id: oid(id), description, timeout, ...fields };
    const { error, sessionId } = await this.request({ sessionId: 0, bigEndian }, pdu);
    if (error !== 'noError') throw new Error(error);
    const session = new ScriptedSession(this, { sessionId, bigEndian }, LIBRARIES[library], data);
    this.#sessions.set(sessionId, session);
    return session;
  }

  close() {
    this.#stream.close();
  }

  #receive(envelope, pdu) {
    const entry = { ...envelope, ...pdu, type: nameIn(PduType, pdu.type), at: performance.now() };
    this.received.push(entry);
    if (pdu.type !== PduType.Response) return this.#sessions.get(envelope.sessionId).receive(envelope, pdu, entry);
    const readable = { ...entry, error: errorName(pdu.error), varbinds: pdu.varbinds.map(fromWire) };
    this.#waiting.get(envelope.packetId)?.(readable);
  }
}

class ScriptedSession {
  /** What the master has sent, apart from Responses. */
  received = [];
  /** By type of PDU: an outcome, SILENCE, or a function of the PDU that gives one, or undefined for the usual answer. */
  script = {};
  /** The requests that met SILENCE. Calling one answers it, as usual or with an outcome. */
  held = [];
  #envelope;
  #library;
  #data;
  #harm = [];

  constructor(connection, envelope, library, data) {
    this.connection = connection;
    this.id = envelope.sessionId;
    this.#envelope = envelope;
    this.#library = library;
    this.#data = data.map(toWire).sort((a, b) => compareOids(a.name, b.name));
  }

  get types() {
    return this.received.map(({ type }) => type);
  }

  /** What the master has done that the real library would not have survived. */
  get harm() {
    const { readBytes } = this.#library;
    const unreadable = (chunk) => readBytes && (pduBytes(chunk, 0) !== chunk.length || chunk.length >= readBytes);
    return [
      ...this.#harm,
      ...this.connection.chunks.filter(unreadable).map(({ length }) => `a write of ${length} bytes`),
    ];
  }

  request(type, fields = {}) {
    const varbinds = fields.varbinds && { varbinds: fields.varbinds.map(toWire) };
    return this.connection.request(this.#envelope, { type: PduType[type], context: '', ...fields, ...varbinds });
  }

  /** Resolves to the name of the error. */
  async register(region, options) {
    return (await this.request('Register', registration(region, options))).error;
  }

  async unregister(region, options) {
    return (await this.request('Unregister', registration(region, options))).error;
  }

  receive(envelope, pdu, entry) {
    // An exchange without end would otherwise hang the test, because the clock stands still.
    if (this.received.push(entry) > MAX_REQUESTS) return this.connection.close();
    const harm = harmOf(this.#library, entry.type, pdu);
    if (harm) this.#harm.push(harm);
    if (!isRequest(pdu) || (pdu.type === PduType.CleanupSet && !this.#library.answersCleanup)) return;

    const answer = (outcome) =>
      this.connection.send(envelope, response(outcome ?? usualAnswer(this.#library, this.#data, pdu)));
    const line = this.script[entry.type];
    const outcome = typeof line === 'function' ? line(pdu) : line;
    if (outcome === SILENCE) this.held.push(answer);
    else answer(outcome);
  }
}
