import { DEFAULT_PRIORITY } from '../../sdk/agentx/pdu.js';
import { formatOid } from '../../sdk/smi/oid.js';
import type { ProxyConfig } from '../config/target-model.js';
import { proxyName } from '../datastore/configured-targets.js';
import type { Region } from '../dispatch/provider.js';
import type { Logger } from '../log/logger.js';
import { ThrottledLog } from '../log/throttled-log.js';
import { OperatorError } from '../operator-error.js';
import type { Registry } from '../registry/registry.js';
import type { Target, Targets } from '../targets/targets.js';
import { ProxyProvider } from './proxy-provider.js';

/** Registers the subtrees of other agents that the configuration mounts into the local tree. */
export function mountProxies(
  proxies: readonly ProxyConfig[],
  targets: Targets,
  registry: Registry<Region>,
  log: Logger,
): void {
  for (const [i, { subtree, remoteSubtree, context = '', remoteContext = '', origin }] of proxies.entries()) {
    if (!subtree) continue;
    const { peer } = targets.named(proxyName(i)) as Target;
    const mount = { local: subtree, remote: remoteSubtree ?? subtree };
    const provider = new ProxyProvider({
      peer,
      faults: new ThrottledLog(log, 3, 0.1),
      scope: { context: remoteContext },
      mount,
    });
    const region = provider.region(context, DEFAULT_PRIORITY);
    const [rival] = registry.duplicates(region);
    if (rival)
      throw new OperatorError(
        `${origin}: ${formatOid(subtree)} is already served by ${rival.provider.label}; mount another subtree`,
      );
    registry.add(region);
  }
}
