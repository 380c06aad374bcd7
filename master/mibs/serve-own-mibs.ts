import { isDeepStrictEqual } from 'node:util';
import type { Handle } from '../../sdk/objects/handles.js';
import type { SystemConfig } from '../config/model.js';
import type { Datastore } from '../datastore/datastore.js';
import type { ThrottledLog } from '../log/throttled-log.js';
import type { Counters } from '../message/counters.js';
import type { LocalEngine } from '../security/local-engine.js';
import type { AgentxState } from '../sessions/agentx-state.js';
import type { State } from '../state/state.js';
import { AGENTX_MIB, serveAgentxMib } from './agentx-mib.js';
import { COMMUNITY_MIB, serveCommunityMib } from './community-mib.js';
import { FRAMEWORK_MIB, MPD_MIB, serveEngineMibs } from './engine-mibs.js';
import { NOTIFICATION_MIB, serveNotificationMib } from './notification-mib.js';
import { OwnMibs } from './own-mibs.js';
import { PROXY_MIB, serveProxyMib } from './proxy-mib.js';
import { SNMPV2_MIB, serveSnmpGroup, serveSystemGroup } from './snmpv2-mib.js';
import { serveCapabilities } from './sys-or-table.js';
import type { SystemSettings } from './system-settings.js';
import { serveTargetMib, TARGET_MIB } from './target-mib.js';
import { serveUsmMib, USM_MIB } from './usm-mib.js';
import { serveVacmMib, VACM_MIB } from './vacm-mib.js';

const MODULES = {
  [SNMPV2_MIB]: 'SNMPv2-MIB (RFC 3418)',
  [AGENTX_MIB]: 'AGENTX-MIB (RFC 2742)',
  [FRAMEWORK_MIB]: 'SNMP-FRAMEWORK-MIB (RFC 3411)',
  [MPD_MIB]: 'SNMP-MPD-MIB (RFC 3412)',
  [USM_MIB]: 'SNMP-USER-BASED-SM-MIB (RFC 3414)',
  [VACM_MIB]: 'SNMP-VIEW-BASED-ACM-MIB (RFC 3415)',
  [COMMUNITY_MIB]: 'SNMP-COMMUNITY-MIB (RFC 3584)',
  [TARGET_MIB]: 'SNMP-TARGET-MIB (RFC 3413)',
  [NOTIFICATION_MIB]: 'SNMP-NOTIFICATION-MIB (RFC 3413)',
  [PROXY_MIB]: 'SNMP-PROXY-MIB (RFC 3413)',
};

/** The parts of the master that its MIBs show. */
export interface Shown {
  readonly state: State;
  readonly settings: SystemSettings;
  readonly local: LocalEngine;
  readonly store: Datastore;
  readonly agentx: AgentxState;
  readonly counters: Counters;
  contexts(): Iterable<string>;
  maxMessageSize(): number;
}

/** Returns the function that serves the system group, or changes it. */
export function serveOwnMibs(
  { state, settings, local, store, agentx, counters, contexts, maxMessageSize }: Shown,
  faults: ThrottledLog,
): (system: SystemConfig) => void {
  const stats = agentx.statistics.acquire('master', 'agentxd');
  const { objects: mib } = new OwnMibs(agentx.registry, stats, faults, () => state.save());
  const host = { mib, faults, limits: agentx.limits, state };
  serveSnmpGroup(mib, counters);
  serveAgentxMib(mib, agentx);
  serveEngineMibs(mib, local, maxMessageSize, counters);
  serveUsmMib(host, store.users);
  serveVacmMib(host, store, contexts);
  serveCommunityMib(host, store, local.id);
  serveTargetMib(host, store);
  serveNotificationMib(host, store);
  serveProxyMib(host, store);
  serveCapabilities(mib, agentx.capabilities, agentx.upTime);
  for (const [id, description] of Object.entries(MODULES)) agentx.capabilities.add(undefined, '', id, description);

  let served: { system: SystemConfig; handles: Handle[] } | undefined;
  return (system) => {
    if (isDeepStrictEqual(system, served?.system)) return;
    for (const handle of served?.handles ?? []) handle.dispose();
    served = { system, handles: serveSystemGroup(mib, system, settings, agentx.upTime) };
  };
}
