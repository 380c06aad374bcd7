import { DEFAULT_PRIORITY } from '../../sdk/agentx/pdu.js';
import { formatOid } from '../../sdk/smi/oid.js';
import type { ProxyConfig } from '../config/target-model.js';
import { proxyName } from '../datastore/configured-targets.js';
import type { Places } from '../datastore/places.js';
import type { Region } from '../dispatch/provider.js';
import type { Limits } from '../limits.js';
import type { Logger } from '../log/logger.js';
import { ThrottledLog } from '../log/throttled-log.js';
import type { Statistics } from '../metrics/statistics.js';
import { OperatorError } from '../operator-error.js';
import type { Registry } from '../registry/registry.js';
import type { AgentxState } from '../sessions/agentx-state.js';
import type { Target, Targets } from '../targets/targets.js';
import { ProxyProvider } from './proxy-provider.js';

/** The subtrees of other agents that the configuration mounts into the local tree. */
export class Mounts {
  readonly #targets: Targets;
  readonly #registry: Registry<Region>;
  readonly #statistics: Statistics;
  readonly #limits: Limits;
  readonly #log: Logger;
  /** By the number of its entry, which a changed entry does not keep. */
  readonly #regions = new Map<number, Region>();

  constructor(targets: Targets, { registry, statistics, limits }: AgentxState, log: Logger) {
    this.#limits = limits;
    this.#statistics = statistics;
    this.#targets = targets;
    this.#registry = registry;
    this.#log = log;
  }

  /** Throws an OperatorError if one of them is served by something else. */
  check(proxies: Places['proxy']): void {
    const own = new Set(this.#regions.values());
    for (const { subtree, context = '', origin } of proxies.values()) {
      if (!subtree) continue;
      const wanted = { subtree, context, priority: DEFAULT_PRIORITY, rangeSubid: 0, upperBound: 0 };
      const rival = this.#registry
        .duplicates({ ...wanted, timeout: 0, instance: false })
        .find((each) => !own.has(each));
      if (rival)
        throw new OperatorError(
          `${origin}: ${formatOid(subtree)} is already served by ${rival.provider.label}; mount another subtree`,
        );
    }
  }

  /** Call once their targets are in the datastore. */
  replace(proxies: Places['proxy']): void {
    for (const [number, region] of this.#regions) {
      if (proxies.has(number)) continue;
      this.#regions.delete(number);
      this.#registry.remove(region);
      this.#statistics.release(region.provider.stats);
    }
    for (const [number, proxy] of proxies) if (!this.#regions.has(number)) this.#mount(number, proxy);
  }

  #mount(number: number, { subtree, remoteSubtree, context = '', remoteContext = '' }: ProxyConfig): void {
    if (!subtree) return;
    const provider = new ProxyProvider({
      peer: (this.#targets.named(proxyName(number)) as Target).peer,
      faults: new ThrottledLog(this.#log, 3, 0.1),
      stats: this.#statistics.acquire('proxy', `${context} ${formatOid(subtree)}`),
      limits: this.#limits,
      scope: { context: remoteContext },
      mount: { local: subtree, remote: remoteSubtree ?? subtree },
    });
    const region = provider.region(context, DEFAULT_PRIORITY);
    this.#regions.set(number, region);
    this.#registry.add(region);
  }
}
