import { communityAccess } from './access/community-access.js';
import { Vacm } from './access/vacm.js';
import type { Config } from './config/model.js';
import { CommandResponder } from './dispatch/command-responder.js';
import type { Logger } from './log/logger.js';
import { ThrottledLog } from './log/throttled-log.js';
import { CommunityModel, SNMP_V1, SNMP_V2C } from './message/community-model.js';
import { createCounters } from './message/counters.js';
import { Dispatcher } from './message/dispatcher.js';
import { AGENTX_MIB, serveAgentxMib } from './mibs/agentx-mib.js';
import { OwnMibs } from './mibs/own-mibs.js';
import { SNMPV2_MIB, serveSnmpGroup, serveSystemGroup } from './mibs/snmpv2-mib.js';
import { serveCapabilities } from './mibs/sys-or-table.js';
import { CommunityTable } from './security/community-table.js';
import { AgentxState } from './sessions/agentx-state.js';

/** The master without its sockets and plugins. */
export interface Engine {
  /** Takes SNMP messages. */
  readonly dispatcher: Dispatcher;
  /** Takes AgentX connections. */
  readonly agentx: AgentxState;
  /** Takes no more requests, and resolves when the sets that have begun have ended. */
  stop(): Promise<void>;
}

/** Wires up the way of a request: message, security, access, dispatch, registry, and the master's own MIBs. */
export function createEngine(config: Config, log: Logger): Engine {
  const started = performance.now();
  const upTime = () => Math.floor((performance.now() - started) / 10) % 2 ** 32;
  const counters = createCounters();
  const agentx = new AgentxState(upTime);
  const faults = new ThrottledLog(log);

  const { objects } = new OwnMibs(agentx.registry, faults, Date.now());
  serveSystemGroup(objects, config.system, upTime);
  serveSnmpGroup(objects, counters);
  serveAgentxMib(objects, agentx);
  serveCapabilities(objects, agentx.capabilities, upTime);
  agentx.capabilities.add(undefined, '', SNMPV2_MIB, 'SNMPv2-MIB (RFC 3418)');
  agentx.capabilities.add(undefined, '', AGENTX_MIB, 'AGENTX-MIB (RFC 2742)');

  const { rows, tables } = communityAccess(config);
  // Anyone on the network can cause these lines, so they have a small allowance of their own.
  const refusals = new ThrottledLog(log, 5, 0.1);
  const communities = new CommunityTable(rows, (address, knownName) => {
    counters.inBadCommunityNames++;
    refusals.warn(
      `dropped a request from ${address}: ${knownName ? 'the address is not in its community\'s "from"' : 'unknown community'}`,
    );
  });
  const models = new Map(
    [SNMP_V1, SNMP_V2C].map((version) => [version, new CommunityModel(version, communities, config.maxMessageSize)]),
  );
  const responder = new CommandResponder(agentx.registry, new Vacm(tables), counters, faults);
  return { dispatcher: new Dispatcher(models, responder, counters, log), agentx, stop: () => responder.stop() };
}
