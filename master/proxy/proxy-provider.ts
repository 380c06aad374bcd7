import { isDeepStrictEqual } from 'node:util';
import {
  failure,
  isRead,
  type Outcome,
  PduType,
  type ReadPdu,
  type RequestPdu,
  SUCCESS,
  success,
} from '../../sdk/agentx/pdu.js';
import { describeError } from '../../sdk/objects/log.js';
import { ErrorStatus } from '../../sdk/smi/error-status.js';
import { compareOids, isWithin, MAX_OID_LENGTH, type Oid } from '../../sdk/smi/oid.js';
import { isException, ValueType, type Varbind, valueless } from '../../sdk/smi/varbind.js';
import { NO_ANSWER, type Provider, type ReadAbilities, type Region } from '../dispatch/provider.js';
import type { Load } from '../dispatch/read-admission.js';
import type { Limits } from '../limits.js';
import type { ThrottledLog } from '../log/throttled-log.js';
import type { PeerScope } from '../manager/dialect.js';
import { ManagerError, type ManagerErrorCode } from '../manager/manager-error.js';
import type { Peer } from '../manager/peer.js';
import { SnmpType } from '../message/snmp-pdu.js';
import type { ProviderStats } from '../metrics/provider-stats.js';
import { RemoteAgent } from './remote-agent.js';

export interface ProxySettings {
  readonly peer: Peer;
  readonly faults: ThrottledLog;
  readonly stats: ProviderStats;
  readonly limits: Limits;
  /** For providers that share a target. */
  readonly load?: Load;
  readonly scope: PeerScope;
  /** Absent: the whole tree, under its own names. */
  readonly mount?: { readonly local: Oid; readonly remote: Oid };
}

/** Small devices have small messages. */
const BULK_VARBINDS = 60;
/** A set that has come round a loop is next in line when the first one times out, here or further on. */
const LOOP_MS = 100;
/** The failures that may come after a request has left. A reload closes the target of an entry that it removes. */
const UNANSWERED: readonly ManagerErrorCode[] = ['timeout', 'disconnected', 'closed'];

interface PendingSet {
  readonly varbinds: readonly Varbind[];
  /** Whether the agent has made the change, or may have. */
  applied: boolean;
}

/** Another SNMP agent as a provider, so that views, checks and SNMPv1's rules apply to it as to a subagent. */
export class ProxyProvider implements Provider {
  readonly label: string;
  readonly abilities: ReadAbilities;
  readonly stats: ProviderStats;
  readonly load: Load;
  readonly isOpen = true;
  readonly commitsLast = true;
  readonly #settings: ProxySettings;
  readonly #agent: RemoteAgent;
  #set: PendingSet | undefined;
  #timedOut: { readonly varbinds: readonly Varbind[]; readonly at: number } | undefined;

  constructor(settings: ProxySettings) {
    const { peer } = settings;
    this.label = `the proxy target ${peer.label}`;
    this.abilities = {
      bulk: !peer.isV1,
      bulkVarbinds: BULK_VARBINDS,
      bulkWithInclude: false,
      honoursInclude: true,
      spansRegions: false,
    };
    this.stats = settings.stats;
    this.load = settings.load ?? { reads: 0, bytes: 0 };
    this.#settings = settings;
    this.#agent = new RemoteAgent(peer, settings.scope, settings.limits);
  }

  /** Its timeout is the peer's own, so the region has none. */
  region(context: string, priority: number): Region {
    const { mount } = this.#settings;
    const shape = mount
      ? { subtree: mount.local, rangeSubid: 0, upperBound: 0 }
      : { subtree: [0], rangeSubid: 1, upperBound: 2 };
    return { ...shape, context, priority, timeout: 0, instance: false, seconds: 0, provider: this };
  }

  request(pdu: RequestPdu, _transactionId: number, _seconds: number, done: (outcome: Outcome) => void): void {
    if (isRead(pdu)) this.#answer(pdu).then(done);
    else if (pdu.type === PduType.TestSet) done(this.#test(pdu.varbinds));
    else if (pdu.type === PduType.CommitSet) this.#commit(this.#set as PendingSet).then(done);
    // SNMP has no way to take a set back, which is why this provider commits last.
    else if (pdu.type === PduType.UndoSet) done(this.#set?.applied ? failure(ErrorStatus.undoFailed) : SUCCESS);
  }

  async #answer(pdu: ReadPdu): Promise<Outcome> {
    try {
      const { error, index, varbinds } = await this.#counted(() => this.#read(pdu));
      return error === 0 ? success(varbinds.map((varbind) => this.#inward(varbind))) : failure(error, index);
    } catch (error) {
      return this.#failed(error);
    }
  }

  async #read({ type, ranges, maxRepetitions }: ReadPdu): Promise<Outcome> {
    const names = ranges.map(({ start }) => this.#outward(start));
    if (type === PduType.Get) return this.#agent.read(SnmpType.Get, names);
    if (type === PduType.GetBulk) return this.#agent.bulk(names, maxRepetitions);

    // SNMP has no "include", so an instance that lies exactly at a start takes a Get. Each is answered by itself.
    const first = ranges.findIndex(({ include, start }) => include && start.length > 1);
    if (first !== 0) return this.#agent.read(SnmpType.GetNext, first < 0 ? names : names.slice(0, first));
    const exact = await this.#agent.read(SnmpType.Get, names.slice(0, 1));
    return exact.varbinds.some((varbind) => !isException(varbind))
      ? exact
      : this.#agent.read(SnmpType.GetNext, names.slice(0, 1));
  }

  #test(varbinds: readonly Varbind[]): Outcome {
    this.#set = { varbinds, applied: false };
    const isLooping =
      this.#timedOut &&
      performance.now() - this.#timedOut.at < LOOP_MS &&
      isDeepStrictEqual(varbinds, this.#timedOut.varbinds);
    if (isLooping) return NO_ANSWER;
    const wide = this.#settings.peer.isV1 ? varbinds.findIndex(({ type }) => type === ValueType.Counter64) : -1;
    return wide < 0 ? SUCCESS : failure(ErrorStatus.wrongType, wide + 1);
  }

  async #commit(set: PendingSet): Promise<Outcome> {
    const wasOpen = !this.#settings.peer.isClosed;
    // An agent may refuse a repeat just because the first attempt took effect, as for a row that now exists.
    const onRetry = () => {
      set.applied = true;
    };
    let outcome: Outcome;
    try {
      const varbinds = set.varbinds.map((varbind) => ({ ...varbind, name: this.#outward(varbind.name) }));
      const { error, index } = await this.#counted(() => this.#agent.set(varbinds, onRetry));
      set.applied ||= error === 0 || error === ErrorStatus.undoFailed;
      outcome = failure(error, index);
    } catch (error) {
      set.applied ||= wasOpen && error instanceof ManagerError && UNANSWERED.includes(error.code);
      outcome = this.#failed(error);
    }
    if (set.applied && outcome.error !== 0) this.#timedOut = { varbinds: set.varbinds, at: performance.now() };
    return outcome;
  }

  async #counted(ask: () => Promise<Outcome>): Promise<Outcome> {
    const askedAt = performance.now();
    this.stats.asked();
    try {
      const outcome = await ask();
      this.stats.answered(performance.now() - askedAt, outcome.error);
      return outcome;
    } catch (error) {
      if (error instanceof ManagerError && error.code === 'timeout') this.stats.timedOut(performance.now() - askedAt);
      else this.stats.lost();
      throw error;
    }
  }

  #failed(error: unknown): Outcome {
    this.#settings.faults.warn(`a proxied request failed: ${describeError(error)}`);
    return NO_ANSWER;
  }

  #outward(name: Oid): Oid {
    const { mount } = this.#settings;
    return mount ? moved(name, mount.local, mount.remote) : name;
  }

  /** A name past the remote subtree ends the region. One before it becomes the root, which dispatch sees as no advance. */
  #inward(varbind: Varbind): Varbind {
    const { mount } = this.#settings;
    if (!mount) return varbind;
    if (isWithin(varbind.name, mount.remote))
      return { ...varbind, name: moved(varbind.name, mount.remote, mount.local) };
    if (compareOids(varbind.name, mount.remote) > 0 || isException(varbind))
      return valueless(mount.local, ValueType.EndOfMibView);
    return { ...varbind, name: mount.local.slice(0, -1) };
  }
}

function moved(name: Oid, from: Oid, to: Oid): Oid {
  const result = [...to, ...name.slice(from.length)];
  if (result.length > MAX_OID_LENGTH)
    throw new ManagerError('unsendable', `a name has more than ${MAX_OID_LENGTH} sub-identifiers once it is moved`);
  return result;
}
