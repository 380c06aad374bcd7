import { onTestFinished } from 'vitest';
import { memoryChannels } from '../../../sdk/agentx/memory-channel.js';
import { AgentxError, formatRegion, PduType } from '../../../sdk/agentx/pdu.js';
import { PduStream } from '../../../sdk/agentx/pdu-stream.js';
import { SubagentSession } from '../../../sdk/session/session.js';
import { nextTurn, ROOT, recordingLog } from './objects.js';

const STRAY = { name: [1, 3, 6, 1, 9], type: 5, value: null };
const typeName = (type) => Object.keys(PduType).find((name) => PduType[name] === type);

/** A master with snmpd's habits: stray varbinds, one error for all index failures, and no check on who releases what. */
export class ScriptedMaster {
  /** One line for each PDU but Responses, with OIDs counted from ROOT. */
  heard = [];
  pdus = [];
  responses = [];
  regions = new Set();
  indexes = new Set();
  upTime = 0;
  isDown = false;
  /** May return the name of an error, or 'silence', or a promise to wait for. */
  script = () => undefined;
  #stream;
  #sessionId = 40;

  async dial() {
    if (this.isDown) throw new Error('the master is down');
    const [near, far] = memoryChannels();
    this.accept(far);
    return near;
  }

  accept(channel) {
    const stream = new PduStream(channel, {
      received: (envelope, pdu) => this.#receive(stream, envelope, pdu),
      closed() {},
    });
    this.channel = channel;
    this.#stream = stream;
  }

  send(pdu, envelope = {}) {
    this.#stream.send(
      { sessionId: this.#sessionId, transactionId: 1, packetId: 1, bigEndian: false, ...envelope },
      pdu,
    );
    return settle();
  }

  /** Forgets all, as a restart does. */
  drop() {
    this.#stream.close();
    this.heard = [];
    this.regions.clear();
    this.indexes.clear();
    return settle();
  }

  async #receive(stream, envelope, pdu) {
    if (pdu.type === PduType.Response) return void this.responses.push({ ...envelope, ...pdu });
    const line = describe(pdu);
    this.heard.push(line);
    this.pdus.push(pdu);
    const scripted = await this.script(line);
    if (scripted === 'silence') return;
    const { refusal = scripted, varbinds = [] } = scripted ? {} : this.#apply(pdu);
    const answer = { upTime: this.upTime, error: AgentxError[refusal] ?? 0, index: 0, varbinds: [...varbinds, STRAY] };
    stream.send({ ...envelope, sessionId: this.#sessionId }, { type: PduType.Response, ...answer });
  }

  #apply(pdu) {
    if (pdu.type === PduType.Open) this.#sessionId++;
    if (pdu.type === PduType.Unregister) this.regions.delete(regionOf(pdu));
    if (pdu.type === PduType.IndexDeallocate) for (const { value } of pdu.varbinds) this.indexes.delete(value);
    if (pdu.type === PduType.Register) {
      if (this.regions.has(regionOf(pdu))) return { refusal: 'duplicateRegistration' };
      this.regions.add(regionOf(pdu));
    }
    if (pdu.type !== PduType.IndexAllocate) return {};
    let value = pdu.choice === 'specific' ? pdu.varbinds[0].value : 1;
    while (pdu.choice !== 'specific' && this.indexes.has(value)) value++;
    if (this.indexes.has(value)) return { refusal: 'indexNoneAvailable' };
    this.indexes.add(value);
    return { varbinds: [{ ...pdu.varbinds[0], value }] };
  }
}

const regionOf = (pdu) => formatRegion(pdu).replace(ROOT, '');

function describe(pdu) {
  const name = typeName(pdu.type);
  if (pdu.subtree) return `${name} ${regionOf(pdu)}`;
  if (!pdu.choice) return name;
  return `${name} ${pdu.choice === 'specific' ? pdu.varbinds.map(({ value }) => value) : pdu.choice}`;
}

/** Lets all that needs no timer happen. A batch of PDUs takes one turn of the event loop. */
export async function settle() {
  for (let turn = 0; turn < 20; turn++) await nextTurn();
}

/** A session that reconnects, started under `master`. */
export async function startSession(setup = () => {}, master = new ScriptedMaster(), defaults = {}) {
  const log = recordingLog();
  const running = { master, logged: log.lines, events: [] };
  const subagent = {
    name: 'test',
    ...defaults,
    setup(agent) {
      running.agent = agent;
      return setup(agent);
    },
  };
  const session = new SubagentSession(subagent, { options: {}, log, dial: () => master.dial(), reconnect: true });
  session.on('state', (state, cause) => running.events.push(cause ? `${state}: ${cause.message}` : state));
  onTestFinished(() => {
    master.script = () => undefined;
    return session.close();
  });
  await session.start();
  return Object.assign(running, { session });
}
