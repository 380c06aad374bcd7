import type { AccessControl } from './access/access-control.js';
import type { Datastore } from './datastore/datastore.js';
import { CommandResponder } from './dispatch/command-responder.js';
import type { Logger } from './log/logger.js';
import type { ThrottledLog } from './log/throttled-log.js';
import type { Counters } from './message/counters.js';
import { Originator, SHUTDOWN } from './notify/originator.js';
import { Outboxes } from './notify/outboxes.js';
import { Mounts } from './proxy/mounts.js';
import { NotificationForwarder } from './proxy/notification-forwarder.js';
import { ProxyTable } from './proxy/proxy-table.js';
import type { LocalEngine } from './security/local-engine.js';
import type { RefusalLog } from './security/refusal-log.js';
import type { AgentxState } from './sessions/agentx-state.js';
import { Targets } from './targets/targets.js';

/** How long a shutdown waits for notifications to leave. */
const FLUSH_MS = 1000;

export interface EngineParts {
  readonly local: LocalEngine;
  readonly store: Datastore;
  readonly access: AccessControl;
  readonly agentx: AgentxState;
  readonly counters: Counters;
  readonly log: Logger;
  readonly faults: ThrottledLog;
  readonly refusals: RefusalLog;
}

/** The master's SNMP applications (RFC 3413): command responder, notification originator and proxy forwarder. */
export function createApplications({ local, store, access, agentx, counters, log, faults, refusals }: EngineParts) {
  const targets = new Targets(store, local);
  const outboxes = new Outboxes(local.id, log, () => counters.outTraps++);
  const table = new ProxyTable(store, targets, local.id, agentx.statistics, log);
  const originator = new Originator({ store, targets, access, outboxes, upTime: agentx.upTime });
  agentx.onNotify = (context, varbinds) => originator.notify(context, varbinds);
  return {
    originator,
    targets,
    outboxes,
    proxies: table,
    mounts: new Mounts(targets, agentx.registry, agentx.statistics, log),
    commands: new CommandResponder({ registry: agentx.registry, proxies: table, access, counters, faults, refusals }),
    notifications: new NotificationForwarder({ table, targets, access, outboxes, refusals }),
    async close(announce: boolean) {
      if (announce) originator.announce(SHUTDOWN);
      await outboxes.close(FLUSH_MS);
      targets.close();
      // The informs that were waiting fail only now.
      await new Promise(setImmediate);
      outboxes.drops.flush();
    },
  };
}
