import type { AccessControl } from './access/access-control.js';
import type { Datastore } from './datastore/datastore.js';
import { CommandResponder } from './dispatch/command-responder.js';
import type { Logger } from './log/logger.js';
import type { ThrottledLog } from './log/throttled-log.js';
import type { Backlog } from './message/backlog.js';
import type { Counters } from './message/counters.js';
import { Originator, type OriginatorParts, SHUTDOWN } from './notify/originator.js';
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
  readonly backlog: Backlog;
  readonly log: Logger;
  readonly faults: ThrottledLog;
  readonly refusals: RefusalLog;
  readonly objectId: OriginatorParts['objectId'];
}

/** The master's SNMP applications (RFC 3413): command responder, notification originator and proxy forwarder. */
export function createApplications(parts: EngineParts) {
  const { local, store, access, agentx, log, counters, refusals, objectId } = parts;
  const { registry, limits } = agentx;
  const targets = new Targets(store, local);
  const outboxes = new Outboxes(local.id, limits, log, () => counters.outTraps++);
  const table = new ProxyTable(store, targets, local.id, agentx, log);
  const originator = new Originator({ store, targets, access, outboxes, upTime: agentx.upTime, objectId });
  agentx.onNotify = (context, varbinds) => originator.notify(context, varbinds);
  return {
    originator,
    targets,
    outboxes,
    proxies: table,
    mounts: new Mounts(targets, agentx, log),
    commands: new CommandResponder({ ...parts, registry, limits, proxies: table }),
    notifications: new NotificationForwarder({ table, targets, access, outboxes, limits, refusals }),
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
