import type { Master } from '../master.js';
import { VERSION } from '../version.js';
import { type Family, family, labelled } from './family.js';
import { providerFamilies } from './provider-families.js';
import { authenticationFailures, takeSnapshot } from './snapshot.js';
import { labelValue, MAX_NAMES } from './statistics.js';

/** These series are there from the start, so that a rate of requests is 0 and not absent. */
const USUAL_PDUS = ['Get', 'GetNext', 'Set'];

export function masterFamilies(master: Master): Family[] {
  const { engine, reloads } = master;
  const { counters, dispatcher, outboxes, agentx } = engine;
  const requests = [...dispatcher.requests]
    .filter(({ pdu, outcome, count }) => count > 0 || (outcome === 'noError' && USUAL_PDUS.includes(pdu)))
    .map(({ count, ...labels }) => ({ labels, value: count }));
  const dropped = { malformed: counters.inASNParseErrs, unknownVersion: counters.inBadVersions };
  const listeners = master.listeners.list().map(({ isUp, ...labels }) => ({ labels, value: Number(isUp) }));
  return [
    family('agentxd_build_info', 'The version.', [{ labels: { version: VERSION }, value: 1 }]),
    family('agentxd_messages_total', 'SNMP messages received.', counters.inPkts),
    family('agentxd_messages_dropped_total', 'Messages that could not be read.', labelled('reason', dropped)),
    family('agentxd_requests_total', 'PDUs that passed authentication.', requests),
    family('agentxd_requests_pending', 'Requests that are not yet answered.', dispatcher.backlog.size),
    family(
      'agentxd_authentication_failures_total',
      'Messages with wrong credentials.',
      labelled('reason', authenticationFailures(counters)),
    ),
    family(
      'agentxd_limit_refusals_total',
      'What a limit has refused.',
      labelled('limit', Object.fromEntries(engine.limits.refusals)),
    ),
    family('agentxd_sessions', 'Open AgentX sessions.', agentx.sessionCount),
    ...providerFamilies(takeSnapshot(engine).providers),
    ...pluginFamilies(master),
    family('agentxd_notifications_sent_total', 'Traps sent and informs acknowledged.', labelled('type', outboxes.sent)),
    family('agentxd_notifications_dropped_total', 'Notifications that were lost.', outboxes.drops.total),
    family('agentxd_notifications_queued', 'Notifications that wait to be sent or acknowledged.', outboxes.pending),
    family('agentxd_listener_up', 'Whether an address is being listened on.', listeners),
    family('agentxd_reloads_total', 'Reloads of the configuration.', labelled('result', reloads)),
  ];
}

function pluginFamilies({ plugins }: Master): Family[] {
  // Two directories may have a plugin of the same name, and a series must not repeat.
  const named = new Map<string, { up: number; restarts: number }>();
  for (const { name, state, restarts } of plugins?.list() ?? []) {
    const earlier = named.get(labelValue(name)) ?? { up: 1, restarts: 0 };
    named.set(labelValue(name), { up: state === 'serving' ? earlier.up : 0, restarts: earlier.restarts + restarts });
  }
  const each = (key: 'up' | 'restarts') =>
    [...named].slice(0, MAX_NAMES).map(([plugin, own]) => ({ labels: { plugin }, value: own[key] }));
  return [
    family('agentxd_plugin_up', 'Whether a plugin serves.', each('up')),
    family('agentxd_plugin_restarts_total', 'Starts of a plugin after a failure.', each('restarts')),
  ];
}
