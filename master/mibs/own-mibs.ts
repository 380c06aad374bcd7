import { DEFAULT_PRIORITY, DEFAULT_TIMEOUT, type Outcome, PduType, type RequestPdu } from '../../sdk/agentx/pdu.js';
import type { RegisteredPlacement } from '../../sdk/objects/declaration.js';
import { type ObjectDeclarer, Objects } from '../../sdk/objects/objects.js';
import type { Provider, Region } from '../dispatch/provider.js';
import type { ThrottledLog } from '../log/throttled-log.js';
import type { Registry } from '../registry/registry.js';
import { chooseProfile } from '../sessions/profiles.js';
import { RESERVED_SUBTREES } from '../sessions/registration-policy.js';

/** Serves the master's own MIBs in its own thread, with the SDK's objects and no encoding in between. */
export class OwnMibs implements Provider {
  readonly label = 'the master';
  readonly abilities = chooseProfile('', { profile: 'sdk' });
  readonly isOpen = true;
  readonly #registry: Registry<Region>;
  readonly #objects: Objects;

  constructor(registry: Registry<Region>, faults: ThrottledLog, startedAt: number) {
    this.#registry = registry;
    const at = (level: 'debug' | 'info' | 'warn' | 'error') => (message: string) => faults.write(level, message);
    this.#objects = new Objects({
      log: { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') },
      defaults: {},
      masterStartedAt: () => startedAt,
      register: (placement) => this.#register(placement),
    });
    // Otherwise a subagent that registers a subtree above these would answer for the gaps in them.
    for (const oid of RESERVED_SUBTREES) this.#register({ oid, context: '', priority: DEFAULT_PRIORITY });
  }

  get objects(): ObjectDeclarer {
    return this.#objects;
  }

  request(pdu: RequestPdu, transactionId: number, _seconds: number, done: (outcome: Outcome) => void): void {
    const outcome = this.#objects.responder.respond(pdu, transactionId);
    if (pdu.type === PduType.CleanupSet) return;
    if (outcome instanceof Promise) outcome.then(done);
    else done(outcome);
  }

  #register({ oid, context, priority }: Pick<RegisteredPlacement, 'oid' | 'context' | 'priority'>): () => void {
    const shape = { subtree: oid, rangeSubid: 0, upperBound: 0, instance: false };
    const region = { ...shape, context, priority, timeout: 0, seconds: DEFAULT_TIMEOUT, provider: this };
    // In another context a subagent may have been first, and then it keeps what it has.
    if (this.#registry.duplicates(region).length === 0) this.#registry.add(region);
    return () => this.#registry.remove(region);
  }
}
