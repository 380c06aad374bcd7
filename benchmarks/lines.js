import * as agents from './agents.js';

// `key` names a field of the load generator's output.
const MEDIAN = { key: 'median', label: 'median µs', better: 'lower' };
const P99 = { key: 'p99', label: 'p99 µs', better: 'lower' };
const REQUESTS = { key: 'requestRate', label: 'requests/s', better: 'higher' };
const VARBINDS = { key: 'varbindRate', label: 'varbinds/s', better: 'higher' };

const OWN = { agentxd: agents.agentxdAlone, snmpd: agents.snmpdAlone };
const WORKER = { agentxd: agents.agentxdWithWorker, snmpd: agents.snmpdWithSubagent };
const PROCESS = { agentxd: agents.agentxdWithProcess, snmpd: agents.snmpdWithSubagent };
const SUBAGENT = { agentxd: agents.agentxdWithSubagent, snmpd: agents.snmpdWithSubagent };

/** A `load` is `{ get: 'scalar' | 'uptime', inFlight, authPriv }`, or a walk: by GetBulk if it has `repetitions`. */
export const LINES = [
  {
    name: 'latency-worker',
    title: 'Get, 1 in flight, worker plugin',
    sides: WORKER,
    load: { get: 'scalar', inFlight: 1 },
    metrics: [MEDIAN, P99],
  },
  {
    name: 'latency-process',
    title: 'Get, 1 in flight, process plugin',
    sides: PROCESS,
    load: { get: 'scalar', inFlight: 1 },
    metrics: [MEDIAN, P99],
  },
  {
    name: 'throughput-master',
    title: "Get, 32 in flight, master's sysUpTime",
    sides: OWN,
    load: { get: 'uptime', inFlight: 32 },
    metrics: [REQUESTS],
  },
  {
    name: 'throughput-worker',
    title: 'Get, 32 in flight, worker plugin',
    sides: WORKER,
    load: { get: 'scalar', inFlight: 32 },
    metrics: [REQUESTS],
  },
  {
    name: 'throughput-process',
    title: 'Get, 32 in flight, process plugin',
    sides: PROCESS,
    load: { get: 'scalar', inFlight: 32 },
    metrics: [REQUESTS],
  },
  {
    name: 'v3-master',
    title: "v3 authPriv Get, 32 in flight, master's sysUpTime",
    sides: OWN,
    load: { get: 'uptime', inFlight: 32, authPriv: true },
    metrics: [REQUESTS],
  },
  {
    name: 'v3-worker',
    title: 'v3 authPriv Get, 32 in flight, worker plugin',
    sides: WORKER,
    load: { get: 'scalar', inFlight: 32, authPriv: true },
    metrics: [REQUESTS],
  },
  {
    name: 'walk-worker',
    title: 'GetNext walk, worker plugin',
    sides: WORKER,
    load: {},
    metrics: [VARBINDS],
  },
  {
    name: 'bulk-worker',
    title: 'GetBulk(50) walk, worker plugin',
    sides: WORKER,
    load: { repetitions: 50 },
    metrics: [VARBINDS],
  },
  {
    name: 'bulk-subagent',
    title: 'GetBulk(50) walk, C subagent',
    sides: SUBAGENT,
    load: { repetitions: 50 },
    metrics: [VARBINDS],
  },
];
