import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { END_OF_MIB_VIEW, NO_SUCH_OBJECT } from '../peers/manager.js';
import { FAILS_COMMIT, FAILS_TEST, startTableSubagent } from '../peers/net-snmp.js';
import { PATIENTLY } from '../peers/patience.js';
import { joinSubagent } from '../peers/sdk-subagent.js';
import { C, PROCESS, ROOT, SESSION_ENTRY, startAgent, WORKER } from './agent.js';

/** More than the 100 varbinds at which Net-SNMP ends a bulk answer. */
const ROWS = 130;
const SETTING = `${C}.1.0`;
const DESCRIPTION = 'Net-SNMP AgentX sub-agent';

const range = (count) => Array.from({ length: count }, (_, at) => at + 1);
const VALUES = {
  2: (row) => `INTEGER: ${row}`,
  3: (row) => `STRING: "row-${row}"`,
  4: (row) => `Counter32: ${row * 1000}`,
  5: (row) => `Counter64: ${row * 2 ** 32 + row}`,
};
const cell = (column, row) => `${C}.2.1.${column}.${row} = ${VALUES[column](row)}`;
const TABLE = [2, 3, 4, 5].flatMap((column) => range(ROWS).map((row) => cell(column, row)));

let agent;
let subagent;
const startSubagent = () => startTableSubagent({ agentx: agent.agentx, arc: C, rows: ROWS });

beforeAll(async () => {
  // Nothing past the test's own objects is in view, so that a bulk can reach the end of the MIB.
  agent = await startAgent({
    views: { short: { include: ['1.3.6.1.2', '1.3.6.1.4'] } },
    communities: [{ name: 'public', read: 'short', write: 'all' }],
  });
});
afterAll(() => agent?.stop());
beforeEach(async () => {
  subagent = await startSubagent();
});
afterEach(() => subagent.stop());

test('walks of every size give the whole table', async () => {
  expect(await agent.snmp.walk(`${C}.2`)).toEqual(TABLE);
  expect(await agent.v1.walk(`${C}.2`)).toEqual(TABLE.slice(0, 3 * ROWS));
  for (const repetitions of [1, 99, 100, 101, 600]) {
    expect(await agent.snmp.bulkWalk(`${C}.2`, repetitions)).toEqual(TABLE);
  }
});

test.each([
  ['into the next subagent', true],
  ['to the end of the MIB', false],
])('repeaters run off the table at different times, %s', async (_, hasNeighbour) => {
  const beyond = hasNeighbour ? [`${C}.3.0 = INTEGER: 3`] : [];
  if (hasNeighbour) {
    await joinSubagent(
      `unix:${agent.agentx}`,
      (sdk) => void sdk.scalar(`${ROOT}.${C}.3`, { type: 'Integer32', get: () => 3 }),
    );
  }
  const all = [...TABLE, ...beyond];
  const ended = `${all.at(-1).split(' ')[0]} = ${END_OF_MIB_VIEW}`;
  const starts = [4 * ROWS - 2, 0, 4 * ROWS - 1, 4 * ROWS - 45, 2 * ROWS - 3];
  const repeated = range(60).flatMap((step) => starts.map((start) => all[start + step] ?? ended));

  const names = starts.map((start) => TABLE[start].split(' ')[0]);
  expect(await agent.snmp.bulkGet({ nonRepeaters: 1, repetitions: 60 }, `${C}`, ...names)).toEqual([
    `${SETTING} = INTEGER: 42`,
    ...repeated,
  ]);
});

test('concurrent sets and reads all succeed, and each set is atomic', async () => {
  const names = [SETTING, `${WORKER}.2.0`, `${PROCESS}.2.0`];
  const sets = range(16).map((value) => {
    const assignments = names.map((name) => [name, 'i', value]);
    return agent.snmp.set(...(value % 2 ? assignments : assignments.reverse()));
  });
  const walks = range(4).map((size) => agent.snmp.bulkWalk(`${C}.2`, size));
  expect(await Promise.all([Promise.all(sets), Promise.all(walks)])).toEqual([
    sets.map(() => 'noError'),
    walks.map(() => TABLE),
  ]);
  const [first, ...others] = await agent.snmp.get(...names);
  expect(others).toEqual([first, first]);
});

test.each([
  ['test', FAILS_TEST, 'wrongValue'],
  ['commit', FAILS_COMMIT, 'commitFailed'],
])('its failed %s leaves it and the plugins as they were', async (_, value, status) => {
  const names = [`${WORKER}.2.0`, SETTING, `${PROCESS}.2.0`];
  const before = await agent.snmp.get(...names);
  expect(await agent.snmp.set(...names.map((name) => [name, 'i', value]))).toBe(`${status} at ${SETTING}`);
  expect(await agent.snmp.get(...names)).toEqual(before);
  expect(await agent.snmp.set([SETTING, 'i', 1])).toBe('noError');
});

test("an SDK subagent's failed commit rolls it back", async () => {
  await joinSubagent(`unix:${agent.agentx}`, (sdk) => {
    sdk.scalar(`${ROOT}.${C}.3`, { type: 'Integer32', get: () => 0, set: () => Promise.reject(new Error('no')) });
  });
  expect(await agent.snmp.set([SETTING, 'i', 1], [`${C}.3.0`, 'i', 1])).toBe(`commitFailed at ${C}.3.0`);
  expect(await agent.snmp.get(SETTING)).toEqual(['INTEGER: 42']);
});

test('its restarts under polling cost only its own objects', async () => {
  let restarting = true;
  const poll = async (read) => {
    const results = [];
    while (restarting) results.push(await read());
    return results;
  };
  const polls = Promise.all([poll(() => agent.snmp.walk(`${C}.2`)), poll(() => agent.snmp.get(`${WORKER}.1.2.1.0`))]);
  try {
    for (const signal of ['SIGKILL', 'SIGTERM', 'SIGKILL']) {
      await subagent.stop(signal);
      subagent = await startSubagent();
      expect(await agent.snmp.bulkWalk(`${C}.2`)).toEqual(TABLE);
    }
  } finally {
    restarting = false;
  }
  const [walks, gets] = await polls;
  expect(walks.flat().filter((line) => !TABLE.includes(line) && !line.startsWith('genErr'))).toEqual([]);
  expect(new Set(gets.flat())).toEqual(new Set(['Gauge32: 0']));
});

test('closing its session through AGENTX-MIB withdraws its objects until it opens another', async () => {
  const [session] = await agent.sessions(DESCRIPTION);
  // Stopped, so that it cannot be back before the test has looked.
  process.kill(subagent.pid, 'SIGSTOP');
  try {
    expect(await agent.snmp.set([`${SESSION_ENTRY}.4.${session}`, 'i', 2])).toBe('noError');
    await expect.poll(() => agent.sessions(DESCRIPTION), PATIENTLY).toEqual([]);
    expect(await agent.snmp.get(SETTING)).toEqual([NO_SUCH_OBJECT]);
  } finally {
    process.kill(subagent.pid, 'SIGCONT');
  }
  await expect.poll(() => agent.snmp.get(SETTING), PATIENTLY).toEqual(['INTEGER: 42']);
});
