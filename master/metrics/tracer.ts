import { errorName, isRead, type Outcome, PduType, type RequestPdu } from '../../sdk/agentx/pdu.js';
import { formatOid, isWithin, type Oid } from '../../sdk/smi/oid.js';
import { ValueType, type Varbind } from '../../sdk/smi/varbind.js';
import { levelName, SecurityModel } from '../access/principal.js';
import { NO_ANSWER, PROVIDER_GONE, type Provider } from '../dispatch/provider.js';
import { Allowance } from '../log/allowance.js';
import type { LineLog } from '../log/logger.js';
import type { Incoming } from '../message/incoming.js';
import { SnmpType } from '../message/snmp-pdu.js';
import { formatListen } from '../transport/listener.js';
import { VERSION_NAMES } from './request-counts.js';

const BURST = 200;
const TRACES_PER_SECOND = 20;
const SHOWN_EXCHANGES = 16;
const SHOWN_NAMES = 8;
/** snmpCommunityEntry, whose rows are often named after their community. */
const COMMUNITY_ENTRY = [1, 3, 6, 1, 6, 3, 18, 1, 1, 1];

/** Chooses the requests to trace. Under a flood it leaves out whole requests, so that each trace is complete. */
export class Tracer {
  readonly #log: LineLog;
  readonly #allowance = new Allowance(BURST, TRACES_PER_SECOND);
  #lastId = 0;

  constructor(log: LineLog) {
    this.#log = log;
  }

  begin(request: Incoming, bytes: number): Trace | undefined {
    if (!this.#log.isLevelEnabled('debug')) return undefined;
    const untraced = this.#allowance.take();
    if (untraced === undefined) return undefined;
    const id = ++this.#lastId;
    this.#log.debug(untraced > 0 ? { trace: id, untraced } : { trace: id }, '%s', describeRequest(request, bytes));
    return new Trace(id, this.#log);
  }
}

/** The debug lines of one request. They have names and types, but no value, since any value may be a secret. */
export class Trace {
  readonly #id: number;
  readonly #log: LineLog;
  readonly #startedAt = performance.now();
  #exchanges = 0;

  constructor(id: number, log: LineLog) {
    this.#id = id;
    this.#log = log;
  }

  /** Logs a request to a provider, and returns a `done` that logs its answer. */
  exchange({ label }: Provider, pdu: RequestPdu, transactionId: number, done: (outcome: Outcome) => void) {
    if (++this.#exchanges > SHOWN_EXCHANGES) return done;
    const type = nameIn(PduType, pdu.type);
    this.#write(`asking ${label}: ${type}${describeQuestion(pdu)} (transaction ${transactionId})`);
    const askedAt = performance.now();
    return (outcome: Outcome) => {
      const took = since(askedAt);
      if (outcome === NO_ANSWER) this.#write(`${label} gave no answer to ${type} in ${took}`);
      else if (outcome === PROVIDER_GONE) this.#write(`${label} was gone after ${took}`);
      else this.#write(`${label} answered ${type} in ${took}: ${describeOutcome(outcome)}`);
      done(outcome);
    };
  }

  responded(outcome: Outcome, bytes: number): void {
    this.#end(`responded after ${since(this.#startedAt)} with ${bytes} bytes: ${describeOutcome(outcome)}`);
  }

  unanswered(): void {
    this.#end(`ended after ${since(this.#startedAt)} with no Response`);
  }

  #end(message: string): void {
    const hidden = this.#exchanges - SHOWN_EXCHANGES;
    this.#write(hidden > 0 ? `${message} (${hidden} more exchanges are not shown)` : message);
  }

  #write(message: string): void {
    this.#log.debug({ trace: this.#id }, '%s', message);
  }
}

function describeRequest({ pdu, principal, context, sender }: Incoming, bytes: number): string {
  const { transport, address: host, port } = sender;
  const parts = [
    `received ${VERSION_NAMES[principal.model - 1]} ${nameIn(SnmpType, pdu.type)} from ${formatListen({ transport, host, port })}`,
    `request-id ${pdu.requestId}`,
    `${bytes} bytes`,
    principal.model === SecurityModel.usm && `user ${JSON.stringify(principal.name)} at ${levelName(principal.level)}`,
    context && `context ${JSON.stringify(context.slice(0, 32))}`,
    pdu.type === SnmpType.GetBulk && `non-repeaters ${pdu.error}, max-repetitions ${pdu.index}`,
  ];
  return `${parts.filter(Boolean).join(', ')}:${some(pdu.varbinds, describeVarbind)}`;
}

function describeQuestion(pdu: RequestPdu): string {
  if (pdu.type === PduType.TestSet) return some(pdu.varbinds, describeVarbind);
  if (!isRead(pdu)) return '';
  const repetitions = pdu.type === PduType.GetBulk ? ` ×${pdu.maxRepetitions}` : '';
  return repetitions + some(pdu.ranges, ({ start }) => describeName(start));
}

function describeOutcome({ error, index, varbinds }: Outcome): string {
  return error === 0 ? `noError${some(varbinds, describeVarbind)}` : `${errorName(error)} at varbind ${index}`;
}

function describeVarbind({ name, type }: Varbind): string {
  return type === ValueType.Null ? describeName(name) : `${describeName(name)} (${nameIn(ValueType, type)})`;
}

function describeName(name: Oid): string {
  const column = COMMUNITY_ENTRY.length + 1;
  return name.length > column && isWithin(name, COMMUNITY_ENTRY)
    ? `${formatOid(name.slice(0, column))}.*`
    : formatOid(name);
}

function some<Item>(items: readonly Item[], describe: (item: Item) => string): string {
  const shown = items.slice(0, SHOWN_NAMES).map((item) => ` ${describe(item)}`);
  return shown.join(',') + (items.length > SHOWN_NAMES ? ` and ${items.length - SHOWN_NAMES} more` : '');
}

const since = (time: number) => `${(performance.now() - time).toFixed(2)} ms`;
const nameIn = (names: Record<string, number>, code: number) => Object.keys(names).find((key) => names[key] === code);
