import { failure, type Outcome } from '../../sdk/agentx/pdu.js';
import { ErrorStatus } from '../../sdk/smi/error-status.js';
import type { Oid } from '../../sdk/smi/oid.js';
import type { AccessControl } from '../access/access-control.js';
import { levelName, SecurityLevel, SecurityModel } from '../access/principal.js';
import { View } from '../access/view.js';
import type { ThrottledLog } from '../log/throttled-log.js';
import { varbindsBytes } from '../message/ber-size.js';
import type { Counters } from '../message/counters.js';
import type { Application } from '../message/dispatcher.js';
import type { Incoming } from '../message/incoming.js';
import { SnmpType, varbindRoom } from '../message/snmp-pdu.js';
import type { ProxyTable } from '../proxy/proxy-table.js';
import type { Registry } from '../registry/registry.js';
import type { RefusalLog } from '../security/refusal-log.js';
import { Get } from './get.js';
import type { Operation } from './operation.js';
import type { Provider, Region } from './provider.js';
import { performSet } from './set.js';
import { SetLocks } from './set-locks.js';
import { SetMemory } from './set-memory.js';
import { Walk } from './walk.js';

export interface ResponderParts {
  readonly registry: Registry<Region>;
  readonly proxies: ProxyTable;
  readonly access: AccessControl;
  readonly counters: Counters;
  readonly faults: ThrottledLog;
  readonly refusals: RefusalLog;
}

/** RFC 3413 3.2: chooses the view for a request, and starts its operation. */
export class CommandResponder implements Application {
  readonly #parts: ResponderParts;
  readonly #locks = new SetLocks<Provider>();
  readonly #memory = new SetMemory();
  readonly #runningSets = new Set<Promise<unknown>>();
  #transactionId = 0;
  #stopping = false;

  constructor(parts: ResponderParts) {
    this.#parts = parts;
  }

  process(request: Incoming, done: (outcome?: Outcome) => void): void {
    const { registry, proxies, access, faults } = this.#parts;
    const { pdu, context, v1 } = request;
    const route = proxies.route(request);
    if (this.#stopping || (!route && !this.#isLocal(request))) {
      done();
      return;
    }
    const isSet = pdu.type === SnmpType.Set;
    const view = route?.admits ? View.EVERYTHING : access.view(request.principal, context, isSet ? 'write' : 'read');
    if (!view) {
      this.#refuse(request);
      done(failure(ErrorStatus.authorizationError));
      return;
    }

    // Some subagents keep transaction IDs in a signed integer, and take 0 for none.
    this.#transactionId = (this.#transactionId % 0x7fff_ffff) + 1;
    const operation: Operation = {
      registry: route?.registry ?? registry,
      faults,
      context,
      view,
      transactionId: this.#transactionId,
      varbinds: pdu.varbinds,
      // RFC 3416 4.2.5: a set's reply has to fit whichever varbind it names.
      room: varbindRoom(request.maxPduBytes, pdu.requestId, isSet ? pdu.varbinds.length : 0),
      done,
    };
    if (isSet) this.#set(request, operation, done);
    else if (pdu.type === SnmpType.Get) new Get(operation).run();
    else if (pdu.type === SnmpType.GetNext) new Walk(operation, { v1 }).run();
    else new Walk(operation, { v1, bulk: { nonRepeaters: pdu.error, maxRepetitions: pdu.index } }).run();
  }

  /** Takes no more requests, and resolves when the sets that have begun have ended. */
  async stop(): Promise<void> {
    this.#stopping = true;
    await Promise.all(this.#runningSets);
  }

  /** Sends a Report if it is not (RFC 3412 4.2.2.1, RFC 3413 3.2 and 3.5.1.1). */
  #isLocal(request: Incoming): boolean {
    const { contextEngineId, context } = request;
    if (contextEngineId)
      request.report(this.#parts.proxies.knowsEngine(contextEngineId) ? 'proxyDrops' : 'unknownPDUHandlers');
    else if (!this.#parts.access.hasContext(context)) request.report('unknownContexts');
    else return true;
    return false;
  }

  #refuse({ principal, context, sender, pdu }: Incoming): void {
    const { counters, refusals } = this.#parts;
    const isUser = principal.model === SecurityModel.usm;
    if (!isUser) counters.inBadCommunityUses++;
    const who = isUser ? `user ${JSON.stringify(principal.name)} at ${levelName(principal.level)}` : 'its community';
    const where = context === '' ? '' : ` in context ${JSON.stringify(context)}`;
    const hint = isUser && principal.level < SecurityLevel.authPriv ? '; it may need a higher security level' : '';
    refusals.refused(sender, `${who} has no ${pdu.type === SnmpType.Set ? 'write' : 'read'} view${where}${hint}`);
  }

  #set(request: Incoming, operation: Operation, done: (outcome?: Outcome) => void): void {
    const { varbinds, view, room } = operation;
    if (varbindsBytes(varbinds) > room) {
      done(failure(ErrorStatus.tooBig));
      return;
    }
    // The rules for a user's own keys are those of the engine that has the user.
    const isProxied = operation.registry !== this.#parts.registry;
    const mayWrite = (name: Oid) =>
      isProxied ? view.contains(name) : this.#parts.access.mayWrite(request.principal, view, name);
    const perform = () => performSet({ ...operation, mayWrite }, this.#locks);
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
