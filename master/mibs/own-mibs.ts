import {
  DEFAULT_PRIORITY,
  DEFAULT_TIMEOUT,
  failure,
  type Outcome,
  PduType,
  type RequestPdu,
} from '../../sdk/agentx/pdu.js';
import type { Maybe } from '../../sdk/objects/call.js';
import type { RegisteredPlacement } from '../../sdk/objects/declaration.js';
import { describeError } from '../../sdk/objects/log.js';
import { type ObjectDeclarer, Objects } from '../../sdk/objects/objects.js';
import { ErrorStatus } from '../../sdk/smi/error-status.js';
import type { Provider, Region } from '../dispatch/provider.js';
import type { ThrottledLog } from '../log/throttled-log.js';
import type { ProviderStats } from '../metrics/provider-stats.js';
import type { Registry } from '../registry/registry.js';
import { chooseProfile } from '../sessions/profiles.js';
import { RESERVED_SUBTREES } from '../sessions/registration-policy.js';

/** Serves the master's own MIBs in its own thread, with the SDK's objects and no encoding in between. */
export class OwnMibs implements Provider {
  readonly label = 'the master';
  readonly abilities = chooseProfile('', { profile: 'sdk' });
  readonly isOpen = true;
  readonly load = { reads: 0, bytes: 0 };
  /** Has no times, which would cost more than many an answer. */
  readonly stats: ProviderStats;
  readonly #registry: Registry<Region>;
  readonly #objects: Objects;
  readonly #faults: ThrottledLog;
  readonly #save: () => Promise<void>;

  /** `save` puts what the MIBs hold on disk. */
  constructor(registry: Registry<Region>, stats: ProviderStats, faults: ThrottledLog, save: () => Promise<void>) {
    this.stats = stats;
    const startedAt = Date.now();
    this.#faults = faults;
    this.#save = save;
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
    this.stats.requests++;
    if (pdu.type === PduType.CommitSet) this.#answer(this.#saved(outcome, ErrorStatus.commitFailed), done);
    else if (pdu.type === PduType.UndoSet) this.#answer(this.#saved(outcome, ErrorStatus.undoFailed), done);
    else this.#answer(outcome, done);
  }

  #answer(outcome: Maybe<Outcome>, done: (outcome: Outcome) => void): void {
    if (outcome instanceof Promise) outcome.then((settled) => this.#answer(settled, done));
    else {
      if (outcome.error !== 0) this.stats.errors++;
      done(outcome);
    }
  }

  /** All of a set reaches the disk in one write, and before the manager hears of it. */
  async #saved(phase: Maybe<Outcome>, status: number): Promise<Outcome> {
    const outcome = await phase;
    try {
      if (outcome.error === 0) await this.#save();
      return outcome;
    } catch (error) {
      this.#faults.write('error', `a set failed: ${describeError(error)}`);
      return failure(status, 1);
    }
  }

  #register({ oid, context, priority }: Pick<RegisteredPlacement, 'oid' | 'context' | 'priority'>): () => void {
    const shape = { subtree: oid, rangeSubid: 0, upperBound: 0, instance: false };
    const region = { ...shape, context, priority, timeout: 0, seconds: DEFAULT_TIMEOUT, provider: this };
    // In another context a subagent may have been first, and then it keeps what it has.
    if (this.#registry.duplicates(region).length === 0) this.#registry.add(region);
    return () => this.#registry.remove(region);
  }
}
