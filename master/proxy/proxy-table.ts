import { DEFAULT_PRIORITY } from '../../sdk/agentx/pdu.js';
import type { Datastore } from '../datastore/datastore.js';
import { derived } from '../datastore/row-table.js';
import type { ProxyRow } from '../datastore/rows.js';
import type { Region } from '../dispatch/provider.js';
import type { Load } from '../dispatch/read-admission.js';
import { type Limits, MAX_CONTEXT_BYTES } from '../limits.js';
import type { Logger } from '../log/logger.js';
import { ThrottledLog } from '../log/throttled-log.js';
import type { Requester } from '../message/incoming.js';
import type { ProviderStats } from '../metrics/provider-stats.js';
import type { Statistics } from '../metrics/statistics.js';
import { Registry } from '../registry/registry.js';
import type { AgentxState } from '../sessions/agentx-state.js';
import type { Target, Targets } from '../targets/targets.js';
import { ProxyProvider } from './proxy-provider.js';

/** Where a request goes in place of the local tree. */
export interface ProxyRoute {
  /** Has one region, in `context`. */
  readonly registry: Registry<Region>;
  /** Whether the row itself has admitted the principal. Otherwise its views apply. */
  readonly admits: boolean;
}

/** What the routes to one target share. A manager can make routes at will, by naming contexts. */
interface Forwarding {
  readonly targetName: string;
  readonly registries: Map<string, Registry<Region>>;
  readonly faults: ThrottledLog;
  readonly stats: ProviderStats;
  readonly load: Load;
}

const MAX_CACHED_ROUTES = 256;

/** snmpProxyTable: which rows a message selects (RFC 3413 7). */
export class ProxyTable {
  readonly #store: Datastore;
  readonly #targets: Targets;
  readonly #localId: Buffer;
  readonly #statistics: Statistics;
  readonly #limits: Limits;
  readonly #log: Logger;
  readonly #rows: () => readonly ProxyRow[];
  /** Reads and sets share a provider, so that a read after a set is never given an older answer. */
  readonly #providers = new Map<Target, Forwarding>();

  constructor(
    store: Datastore,
    targets: Targets,
    localId: Buffer,
    { statistics, limits }: Pick<AgentxState, 'statistics' | 'limits'>,
    log: Logger,
  ) {
    this.#limits = limits;
    this.#statistics = statistics;
    this.#store = store;
    this.#targets = targets;
    this.#localId = localId;
    this.#log = log;
    // An entry for all of an engine's contexts takes only those that no other row names.
    const breadth = ({ configured }: ProxyRow) => Number(configured?.anyContext ?? false);
    this.#rows = derived([store.proxies], () =>
      store.proxies
        .active()
        .sort((a, b) => breadth(a) - breadth(b) || Buffer.compare(Buffer.from(a.name), Buffer.from(b.name))),
    );
  }

  /** RFC 3413 3.5.1.1: whether the proxy has registered for this engine. */
  knowsEngine(id: Uint8Array): boolean {
    return this.#rows().some(({ contextEngineId }) => Buffer.compare(contextEngineId, id) === 0);
  }

  get forwardsNotifications(): boolean {
    return this.#rows().some(({ type }) => type === 'trap' || type === 'inform');
  }

  /** RFC 3413 7.1: the first row that has a target. */
  route(request: Requester, type: 'read' | 'write'): ProxyRoute | undefined {
    if (this.#rows().length === 0 || Buffer.byteLength(request.context) > MAX_CONTEXT_BYTES) return undefined;
    for (const row of this.select(request, type)) {
      const target = this.#targets.named(row.target);
      if (target) return { registry: this.#registry(target, row, request), admits: !row.configured };
    }
    return undefined;
  }

  select({ contextEngineId = this.#localId, context, principal }: Requester, type: ProxyRow['type']): ProxyRow[] {
    const admits = ({ paramsIn }: ProxyRow) => {
      const params = this.#store.params.get({ name: paramsIn } as never);
      const { model, name, level } = principal;
      // The model of an active row is that of its version, so it stands for both.
      return (
        params?.status === 'active' && params.model === model && params.securityName === name && params.level === level
      );
    };
    return this.#rows().filter(
      (row) =>
        row.type === type &&
        (row.configured?.anyContext || row.context === context) &&
        (row.configured?.anyEngine || Buffer.compare(row.contextEngineId, contextEngineId) === 0) &&
        (row.configured || admits(row)),
    );
  }

  /** Forgets the targets that have been changed or removed. */
  prune(): void {
    for (const [target, { targetName, stats }] of this.#providers) {
      if (this.#targets.named(targetName) === target) continue;
      this.#providers.delete(target);
      this.#statistics.release(stats);
    }
  }

  #forwardingTo(target: Target, { configured, context, target: targetName }: ProxyRow): Forwarding {
    let forwarding = this.#providers.get(target);
    if (!forwarding) {
      this.prune();
      const name = configured && !configured.anyContext && context ? context : targetName;
      const stats = this.#statistics.acquire('proxy', name);
      forwarding = {
        targetName,
        registries: new Map(),
        faults: new ThrottledLog(this.#log, 3, 0.1),
        stats,
        load: { reads: 0, bytes: 0 },
      };
      this.#providers.set(target, forwarding);
    }
    return forwarding;
  }

  #registry(target: Target, row: ProxyRow, { context, contextEngineId }: Requester): Registry<Region> {
    const { registries, ...shared } = this.#forwardingTo(target, row);
    const key = `${contextEngineId?.join()} ${context}`;
    let registry = registries.get(key);
    if (!registry) {
      if (registries.size >= MAX_CACHED_ROUTES) registries.clear();
      const scope = {
        context: row.configured?.remoteContext ?? context,
        contextEngineId: contextEngineId && Buffer.from(contextEngineId),
      };
      registry = new Registry();
      registry.add(
        new ProxyProvider({ peer: target.peer, limits: this.#limits, scope, ...shared }).region(
          context,
          DEFAULT_PRIORITY,
        ),
      );
      registries.set(key, registry);
    }
    return registry;
  }
}
