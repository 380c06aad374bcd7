import { AccessControl } from './access/access-control.js';
import { createApplications } from './applications.js';
import type { Config } from './config/model.js';
import { configureRows } from './datastore/configured-rows.js';
import { createDatastore, type Datastore } from './datastore/datastore.js';
import { type Places, placeTargets } from './datastore/places.js';
import { derived } from './datastore/row-table.js';
import type { CommandResponder } from './dispatch/command-responder.js';
import { DEFAULT_LIMITS, Limits } from './limits.js';
import type { Logger } from './log/logger.js';
import { ThrottledLog } from './log/throttled-log.js';
import { Backlog } from './message/backlog.js';
import { CommunityModel, SNMP_V1, SNMP_V2C } from './message/community-model.js';
import { type Counters, createCounters } from './message/counters.js';
import { Dispatcher } from './message/dispatcher.js';
import type { MessageModel, ModelSettings } from './message/incoming.js';
import { SNMP_V3 } from './message/v3-message.js';
import { V3Model } from './message/v3-model.js';
import { serveOwnMibs } from './mibs/serve-own-mibs.js';
import { authenTraps } from './mibs/snmpv2-mib.js';
import { SystemSettings } from './mibs/system-settings.js';
import { COLD_START } from './notify/originator.js';
import type { Outboxes } from './notify/outboxes.js';
import { CommunityTable } from './security/community-table.js';
import { LAST_BOOT, LocalEngine } from './security/local-engine.js';
import { RefusalLog } from './security/refusal-log.js';
import { TrapSenders } from './security/usm/trap-senders.js';
import { Usm } from './security/usm/usm.js';
import { AgentxState } from './sessions/agentx-state.js';
import type { State } from './state/state.js';
import type { Targets } from './targets/targets.js';

/** The master without its sockets and plugins. */
export interface Engine {
  /** Takes SNMP messages. */
  readonly dispatcher: Dispatcher;
  /** Takes AgentX connections. */
  readonly agentx: AgentxState;
  readonly limits: Limits;
  readonly counters: Readonly<Counters>;
  readonly store: Datastore;
  readonly access: AccessControl;
  readonly commands: CommandResponder;
  readonly targets: Targets;
  readonly outboxes: Outboxes;
  readonly id: Buffer;
  /** Changes all at once. Throws an OperatorError, with nothing changed, if it cannot. */
  configure(config: Config): void;
  /** Sends coldStart. */
  start(): void;
  /** Takes no more requests, and resolves when the sets that have begun have ended. */
  stop(): Promise<void>;
  /** Says goodbye to the notification targets, and closes the sockets to them and to proxy targets. */
  close(): Promise<void>;
}

/**
 * Wires up the way of a request: message, security, access, dispatch, registry, and the master's own MIBs. Resolves
 * once this boot is counted on disk.
 */
export async function createEngine(config: Config, state: State, log: Logger): Promise<Engine> {
  const started = performance.now();
  const limits = new Limits();
  const backlog = new Backlog();
  const agentx = new AgentxState(() => Math.floor((performance.now() - started) / 10) % 2 ** 32, limits);
  const counters = createCounters();
  const faults = new ThrottledLog(log);
  const refusals = new RefusalLog(log);

  const local = new LocalEngine(state, config.engineId, undefined, config.engineBoots);
  if (local.boots === LAST_BOOT)
    log.error('snmpEngineBoots is at its end, so no user can log in; set a new "engineId"');
  const store = createDatastore(state);
  const access = new AccessControl(store, agentx.registry, local.id);
  const settings = new SystemSettings(state);
  let current = config;
  const shown = { contexts: () => access.contexts(), maxMessageSize: () => current.maxMessageSize };
  const serveSystem = serveOwnMibs({ state, settings, local, store, agentx, counters, ...shown }, faults);

  const parts = { local, store, access, agentx, counters, backlog, log, faults, refusals };
  const applications = createApplications({ ...parts, objectId: () => current.system.objectId });
  const { originator, commands, mounts } = applications;
  const models = messageModels(store, local, {
    get maxMessageSize() {
      return current.maxMessageSize;
    },
    counters,
    refusals,
    onAuthenticationFailure() {
      if (authenTraps(current.system, settings).get() === 'enabled') originator.authenticationFailed();
    },
  });

  let places: Places | undefined;
  function configure(next: Config): void {
    const placed = placeTargets(next, places);
    mounts.check(placed.proxy);
    for (const table of configureRows(store, next, placed, local.id)) {
      log.warn(`the configuration replaces ${table} of the same name that were made over SNMP`);
    }
    mounts.replace(placed.proxy);
    applications.proxies.prune();
    access.configure(next);
    limits.values = { ...DEFAULT_LIMITS, ...next.limits };
    serveSystem(next.system);
    [current, places] = [next, placed];
  }
  // First, so that no mount can take the place of one of its objects.
  serveSystem(config.system);
  configure(config);
  await state.save();
  let announced = false;
  return {
    dispatcher: new Dispatcher(models, applications, counters, log, { limits, backlog }),
    limits,
    agentx,
    counters,
    store,
    access,
    commands,
    targets: applications.targets,
    outboxes: applications.outboxes,
    id: local.id,
    configure,
    start() {
      announced = true;
      originator.announce(COLD_START);
    },
    stop() {
      for (const table of Object.values(store)) table.stop();
      return commands.stop();
    },
    close: () => applications.close(announced),
  };
}

function messageModels({ communities, addresses, users }: Datastore, local: LocalEngine, settings: ModelSettings) {
  const table = derived(
    [communities, addresses],
    () => new CommunityTable(communities.active(), addresses.active(), local.id),
  );
  const senders = new TrapSenders();
  const usm = derived([users], () => new Usm(local, users.active(), senders));
  return new Map<number, MessageModel>([
    [SNMP_V1, new CommunityModel(SNMP_V1, table, settings)],
    [SNMP_V2C, new CommunityModel(SNMP_V2C, table, settings)],
    [SNMP_V3, new V3Model(local, usm, settings)],
  ]);
}
