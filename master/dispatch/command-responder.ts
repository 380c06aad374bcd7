import { failure, type Outcome } from '../../sdk/agentx/pdu.js';
import { ErrorStatus } from '../../sdk/smi/error-status.js';
import type { Vacm } from '../access/vacm.js';
import type { ThrottledLog } from '../log/throttled-log.js';
import { varbindsBytes } from '../message/ber-size.js';
import type { Counters } from '../message/counters.js';
import type { Application } from '../message/dispatcher.js';
import type { Incoming } from '../message/incoming.js';
import { SnmpType, varbindRoom } from '../message/snmp-pdu.js';
import type { Registry } from '../registry/registry.js';
import { Get } from './get.js';
import type { Operation } from './operation.js';
import type { Provider, Region } from './provider.js';
import { performSet } from './set.js';
import { SetLocks } from './set-locks.js';
import { SetMemory } from './set-memory.js';
import { Walk } from './walk.js';

/** RFC 3413 3.2: chooses the view for a request, and starts its operation. */
export class CommandResponder implements Application {
  readonly #registry: Registry<Region>;
  readonly #vacm: Vacm;
  readonly #counters: Counters;
  readonly #faults: ThrottledLog;
  readonly #locks = new SetLocks<Provider>();
  readonly #memory = new SetMemory();
  readonly #runningSets = new Set<Promise<unknown>>();
  #transactionId = 0;
  #stopping = false;

  constructor(registry: Registry<Region>, vacm: Vacm, counters: Counters, faults: ThrottledLog) {
    this.#registry = registry;
    this.#vacm = vacm;
    this.#counters = counters;
    this.#faults = faults;
  }

  process(request: Incoming, done: (outcome?: Outcome) => void): void {
    if (this.#stopping) {
      done();
      return;
    }
    const { pdu, context, v1 } = request;
    const access = this.#vacm.access(request.principal, context);
    if (!access) {
      this.#counters.inBadCommunityUses++;
      done(failure(ErrorStatus.authorizationError));
      return;
    }

    const isSet = pdu.type === SnmpType.Set;
    // Some subagents keep transaction IDs in a signed integer, and take 0 for none.
    this.#transactionId = (this.#transactionId % 0x7fff_ffff) + 1;
    const operation: Operation = {
      registry: this.#registry,
      faults: this.#faults,
      context,
      view: isSet ? access.write : access.read,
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

  #set(request: Incoming, operation: Operation, done: (outcome?: Outcome) => void): void {
    const { varbinds, view, room } = operation;
    if (varbindsBytes(varbinds) > room) {
      done(failure(ErrorStatus.tooBig));
      return;
    }
    const perform = () => performSet(operation, this.#locks);
    const allowed = varbinds.every(({ name }) => view.contains(name));
    if (!allowed) this.#counters.inBadCommunityUses++;
    // What the view refuses is not remembered, or a reader could crowd the sets of writers out of the memory.
    const running = (allowed ? this.#memory.once(request, perform) : perform()).then((outcome) => {
      this.#runningSets.delete(running);
      done(outcome);
    });
    this.#runningSets.add(running);
  }
}
