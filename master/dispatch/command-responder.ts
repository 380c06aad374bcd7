import { failure, type Outcome } from '../../sdk/agentx/pdu.js';
import { ErrorStatus } from '../../sdk/smi/error-status.js';
import type { Oid } from '../../sdk/smi/oid.js';
import type { AccessControl } from '../access/access-control.js';
import { levelName, type Principal, SecurityLevel, SecurityModel } from '../access/principal.js';
import { View, viewWithin } from '../access/view.js';
import type { Limits } from '../limits.js';
import type { ThrottledLog } from '../log/throttled-log.js';
import type { Backlog } from '../message/backlog.js';
import { varbindsBytes } from '../message/ber-size.js';
import type { Counters } from '../message/counters.js';
import type { Application } from '../message/dispatcher.js';
import type { Incoming, Requester } from '../message/incoming.js';
import { type SnmpPdu, SnmpType, varbindRoom } from '../message/snmp-pdu.js';
import type { Trace } from '../metrics/tracer.js';
import type { ProxyTable } from '../proxy/proxy-table.js';
import type { Registry } from '../registry/registry.js';
import type { RefusalLog } from '../security/refusal-log.js';
import { Get } from './get.js';
import type { Operation } from './operation.js';
import type { Provider, Region } from './provider.js';
import { ReadAdmission } from './read-admission.js';
import { performSet } from './set.js';
import { SetLocks } from './set-locks.js';
import { SetMemory } from './set-memory.js';
import { Walk } from './walk.js';

export interface ResponderParts {
  readonly registry: Registry<Region>;
  readonly proxies: ProxyTable;
  readonly access: AccessControl;
  readonly counters: Counters;
  readonly limits: Limits;
  readonly backlog: Backlog;
  readonly faults: ThrottledLog;
  readonly refusals: RefusalLog;
}

/** What a principal can get at in one context. */
export interface Reach {
  readonly context: string;
  /** The local one, or a proxy's. */
  readonly registry: Registry<Region>;
  readonly isProxied: boolean;
  /** A row of snmpProxyTable has admitted the principal, so that its views do not apply. */
  readonly isAdmitted: boolean;
  /** Absent if it has no access. */
  readonly view: View | undefined;
}

type Read = Pick<SnmpPdu, 'type' | 'error' | 'index' | 'varbinds'>;

/** Matches only the proxy entries that take any principal. */
const OWNER: Principal = { model: SecurityModel.any, name: '', level: SecurityLevel.noAuthNoPriv };
/** For the varbinds of a read that has no message to fit into. */
const LOCAL_ROOM = 1024 * 1024;

/** RFC 3413 3.2: chooses the view for a request, and starts its operation. */
export class CommandResponder implements Application {
  readonly #parts: ResponderParts;
  readonly #locks: SetLocks<Provider>;
  readonly #admission: ReadAdmission;
  readonly #memory = new SetMemory();
  readonly #runningSets = new Set<Promise<unknown>>();
  #transactionId = 0;
  #stopping = false;

  constructor(parts: ResponderParts) {
    this.#parts = parts;
    this.#locks = new SetLocks(parts.limits);
    this.#admission = new ReadAdmission(parts.limits, parts.backlog, parts.faults);
  }

  process(request: Incoming, done: (outcome?: Outcome) => void, messageBytes: number, trace?: Trace): void {
    const { pdu, v1 } = request;
    const isSet = pdu.type === SnmpType.Set;
    const reach = this.reach(request, isSet);
    if (this.#stopping || !reach) {
      if (!this.#stopping) this.#reportUnreachable(request);
      done();
      return;
    }
    if (!reach.view) {
      this.#refuse(request);
      done(failure(ErrorStatus.authorizationError));
      return;
    }
    // RFC 3416 4.2.5: a set's reply has to fit whichever varbind it names.
    const room = varbindRoom(request.maxPduBytes, pdu.requestId, isSet ? pdu.varbinds.length : 0);
    const operation = this.#operation(reach, pdu, { view: reach.view, room, messageBytes, done, trace });
    if (isSet) this.#set(request, reach, operation, done);
    else startRead(operation, pdu, v1);
  }

  /** Undefined if the context is neither here nor proxied. */
  reach(requester: Requester, isSet: boolean): Reach | undefined {
    const { registry, proxies, access } = this.#parts;
    const { principal, context, contextEngineId } = requester;
    const kind = isSet ? 'write' : 'read';
    const route = proxies.route(requester, kind);
    if (!route && (contextEngineId || !access.hasContext(context))) return undefined;
    const isAdmitted = route?.admits ?? false;
    const view = isAdmitted ? View.EVERYTHING : access.view(principal, context, kind);
    return { context, registry: route?.registry ?? registry, isProxied: route !== undefined, isAdmitted, view };
  }

  /** For the master's owner, to whom no view applies. */
  wholeContext(context: string): Reach {
    const reach = this.reach({ principal: OWNER, context, contextEngineId: undefined }, false);
    const local = { context, registry: this.#parts.registry, isProxied: false, isAdmitted: false };
    return { ...(reach ?? local), view: View.EVERYTHING };
  }

  /** A read that comes in no message, and so is in none of the counters of SNMP. It looks only `within` a subtree. */
  read(
    reach: Reach,
    pdu: Read,
    { trace, within }: { trace?: Operation['trace']; within?: Oid } = {},
  ): Promise<Outcome> {
    const { view } = reach;
    if (!view) return Promise.resolve(failure(ErrorStatus.authorizationError));
    const narrowed = within ? viewWithin(view, within) : view;
    const terms = { view: narrowed, room: LOCAL_ROOM, messageBytes: varbindsBytes(pdu.varbinds), trace };
    return new Promise((done) => startRead(this.#operation(reach, pdu, { ...terms, done }), pdu, false));
  }

  /** Takes no more requests, and resolves when the sets that have begun have ended. */
  async stop(): Promise<void> {
    this.#stopping = true;
    await Promise.all(this.#runningSets);
  }

  #operation(
    { registry, context }: Reach,
    { varbinds }: Read,
    { view, room, messageBytes, done, trace }: Pick<Operation, 'view' | 'room' | 'messageBytes' | 'done' | 'trace'>,
  ): Operation {
    // Some subagents keep transaction IDs in a signed integer, and take 0 for none.
    this.#transactionId = (this.#transactionId % 0x7fff_ffff) + 1;
    const { faults } = this.#parts;
    const [admission, transactionId] = [this.#admission, this.#transactionId];
    return { registry, admission, faults, context, view, transactionId, varbinds, room, messageBytes, trace, done };
  }

  /** RFC 3412 4.2.2.1, RFC 3413 3.2 and 3.5.1.1 */
  #reportUnreachable(request: Incoming): void {
    const { contextEngineId } = request;
    if (!contextEngineId) request.report('unknownContexts');
    else request.report(this.#parts.proxies.knowsEngine(contextEngineId) ? 'proxyDrops' : 'unknownPDUHandlers');
  }

  #refuse({ principal, context, sender, pdu, v1 }: Incoming): void {
    const { counters, refusals } = this.#parts;
    const isUser = principal.model === SecurityModel.usm;
    // For SNMPv1 the dispatcher counts it, as it translates the status.
    if (!isUser && !v1) counters.inBadCommunityUses++;
    const who = isUser ? `user ${JSON.stringify(principal.name)} at ${levelName(principal.level)}` : 'its community';
    const where = context === '' ? '' : ` in context ${JSON.stringify(context)}`;
    const hint = isUser && principal.level < SecurityLevel.authPriv ? '; it may need a higher security level' : '';
    refusals.refused(sender, `${who} has no ${pdu.type === SnmpType.Set ? 'write' : 'read'} view${where}${hint}`);
  }

  #set(request: Incoming, { isProxied }: Reach, operation: Operation, done: (outcome?: Outcome) => void): void {
    const { varbinds, view, room } = operation;
    if (varbindsBytes(varbinds) > room) {
      done(failure(ErrorStatus.tooBig));
      return;
    }
    // The rules for a user's own keys are those of the engine that has the user.
    const mayWrite = (name: Oid) =>
      isProxied ? view.contains(name) : this.#parts.access.mayWrite(request.principal, view, name);
    const perform = () => performSet(operation, mayWrite, this.#locks);
    const allowed = varbinds.every(({ name }) => mayWrite(name));
    if (!allowed && request.principal.model !== SecurityModel.usm) this.#parts.counters.inBadCommunityUses++;
    // What the view refuses is not remembered, or a reader could crowd the sets of writers out of the memory.
    const running = (allowed ? this.#memory.once(request, perform) : perform()).then((outcome) => {
      this.#runningSets.delete(running);
      done(outcome);
    });
    this.#runningSets.add(running);
  }
}

function startRead(operation: Operation, { type, error, index }: Read, v1: boolean): void {
  if (type === SnmpType.Get) new Get(operation).run();
  else if (type === SnmpType.GetNext) new Walk(operation, { v1 }).run();
  else new Walk(operation, { v1, bulk: { nonRepeaters: error, maxRepetitions: index } }).run();
}
