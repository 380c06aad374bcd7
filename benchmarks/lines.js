import * as agents from './agents.js';
import { firstAnswer, idleMemory, joining } from './trials.js';

// `key` names a field of the load generator's output, or of a trial's.
const MEDIAN = { key: 'p50', label: 'median µs' };
const P99 = { key: 'p99', label: 'p99 µs' };
const REQUESTS = { key: 'requestRate', label: 'requests/s' };
const VARBINDS = { key: 'varbindRate', label: 'varbinds/s' };

const SNMPD = { name: 'snmpd + C subagent', start: agents.snmpd(1) };
const SNMPD_ALONE = { name: 'snmpd', start: agents.snmpd(0) };
const MASTER = { name: 'agentxd', start: agents.agentxd(0) };
const WORKER = { name: 'worker plugin', start: agents.plugins('worker') };
const PROCESS = { name: 'process plugin', start: agents.plugins('process') };
const RELAY = { name: 'empty relay', start: agents.relay(1) };
const NPM = { name: 'npm net-snmp', start: agents.npmAgent };

const EVERY_CHANNEL = [
  SNMPD,
  { name: 'in thread', start: agents.embedded },
  WORKER,
  PROCESS,
  { name: 'Unix socket', start: agents.application('unix') },
  { name: 'TCP', start: agents.application('tcp') },
  { name: 'agentxd + C subagent', start: agents.agentxd(1) },
  NPM,
];

const figure = (count) => count.toLocaleString('en');

/**
 * Ratios are to a line's first side. A side has an agent to `start`, and perhaps changes to the line's `load`; or else
 * a `trial`. A load has a `mode` of the generator, and `inFlight`, `rate`, `authPriv`, `repetitions` or `rows`.
 */
export const LINES = [
  {
    name: 'latency',
    title: 'Get, 1 in flight',
    sides: [...EVERY_CHANNEL, RELAY],
    load: { mode: 'scalar' },
    metrics: [MEDIAN, P99],
  },
  {
    name: 'paced',
    title: 'Get, 2,000 a second',
    sides: [SNMPD, WORKER, PROCESS, NPM, RELAY],
    load: { mode: 'paced', rate: 2000 },
    metrics: [MEDIAN, P99],
  },
  {
    name: 'throughput',
    title: 'Get, 32 in flight',
    sides: [...EVERY_CHANNEL, RELAY],
    load: { mode: 'scalar', inFlight: 32 },
    metrics: [REQUESTS],
  },
  {
    name: 'own',
    title: "Get of the master's own object, 32 in flight",
    sides: [SNMPD_ALONE, MASTER, { name: 'empty relay, no hop', start: agents.relay(0) }],
    load: { mode: 'uptime', inFlight: 32 },
    metrics: [REQUESTS],
  },
  {
    name: 'v3',
    title: 'v3 authPriv Get, 32 in flight',
    sides: [SNMPD, WORKER, PROCESS],
    load: { mode: 'scalar', inFlight: 32, authPriv: true },
    metrics: [REQUESTS],
  },
  {
    name: 'v3-own',
    title: "v3 authPriv Get of the master's own object, 32 in flight",
    sides: [SNMPD_ALONE, MASTER],
    load: { mode: 'uptime', inFlight: 32, authPriv: true },
    metrics: [REQUESTS],
  },
  { name: 'walk', title: 'GetNext walk', sides: EVERY_CHANNEL, load: { mode: 'walk' }, metrics: [VARBINDS] },
  {
    name: 'bulk',
    title: 'GetBulk(50) walk',
    sides: EVERY_CHANNEL,
    load: { mode: 'walk', repetitions: 50 },
    metrics: [VARBINDS],
  },
  {
    name: 'set',
    title: 'Set across two subagents, 1 in flight',
    sides: [
      { ...SNMPD, start: agents.snmpd(2) },
      { ...WORKER, start: agents.plugins('worker', { count: 2 }) },
      { ...PROCESS, start: agents.plugins('process', { count: 2 }) },
      { name: 'agentxd + C subagent', start: agents.agentxd(2) },
    ],
    load: { mode: 'set' },
    metrics: [REQUESTS],
  },
  // With fewer sides, no agent is idle for long enough that V8 shrinks its young generation.
  ...[1, 4, 32, 64].map((inFlight) => ({
    name: `steady-${inFlight}`,
    title: `Steady Get, ${inFlight} in flight`,
    sides: [SNMPD, WORKER, PROCESS],
    load: { mode: 'scalar', inFlight },
    metrics: inFlight === 1 ? [MEDIAN, P99] : [REQUESTS],
  })),
  {
    name: 'steady-walk',
    title: 'Steady GetNext walk',
    sides: [SNMPD, WORKER],
    load: { mode: 'walk' },
    metrics: [VARBINDS],
  },
  {
    name: 'crowd',
    title: 'Get through a worker plugin among others, 1 in flight',
    sides: [
      { name: '1 more region', start: agents.crowded(1, 1) },
      { name: '100,000 regions', start: agents.crowded(1, 100_000) },
      { name: '500 sessions', start: agents.crowded(500, 1) },
    ],
    load: { mode: 'scalar' },
    metrics: [MEDIAN],
  },
  {
    name: 'rows',
    title: 'GetBulk(50) walk through a worker plugin',
    sides: [10_000, 100_000].map((rows) => {
      return { name: `${figure(rows)} rows`, start: agents.plugins('worker', { rows }), load: { rows } };
    }),
    load: { mode: 'walk', repetitions: 50 },
    metrics: [VARBINDS],
  },
  {
    name: 'join-regions',
    title: 'Declaring and registering regions',
    sides: [10_000, 100_000].map((count) => ({ name: `${figure(count)} regions`, trial: joining(1, count) })),
    metrics: [{ key: 'each', label: 'µs each' }],
  },
  {
    name: 'join-sessions',
    title: 'Opening sessions',
    sides: [100, 500].map((count) => ({ name: `${count} sessions`, trial: joining(count, 1) })),
    metrics: [{ key: 'each', label: 'µs each' }],
  },
  {
    name: 'memory',
    title: 'Resident memory when idle',
    sides: [
      ...[SNMPD_ALONE, MASTER].map(({ name, start }) => ({ name, trial: idleMemory(start) })),
      { name: 'with 1 worker plugin', trial: idleMemory(agents.plugins('worker', { rows: 1 })) },
      { name: 'with 5 worker plugins', trial: idleMemory(agents.plugins('worker', { count: 5, rows: 1 })) },
    ],
    metrics: [{ key: 'megabytes', label: 'MB' }],
  },
  {
    name: 'start',
    title: 'From the start to the first answer',
    sides: ['snmpd', 'agentxd'].map((name) => ({ name, trial: firstAnswer(name) })),
    metrics: [{ key: 'ms', label: 'ms' }],
  },
];
