import { afterAll, beforeAll, expect, test } from 'vitest';
import { NO_SUCH_OBJECT } from '../peers/manager.js';
import { startNpmSubagent } from '../peers/npm-net-snmp.js';
import { joinSubagent } from '../peers/sdk-subagent.js';
import { NPM, ROOT, startAgent, WORKER } from './agent.js';

const SETTING = `${NPM}.1.0`;
const column = (id, value) => [1, 2, 3].map((row) => `${NPM}.3.1.${id}.${row} = ${value(row)}`);
const TABLE = [
  ...column(1, (row) => `INTEGER: ${row}`),
  ...column(2, (row) => `STRING: "npm-${row}"`),
  ...column(3, (row) => `Gauge32: ${row * 10}`),
];
const LAST = `${NPM}.5.0 = STRING: "last"`;

let agent;
let subagent;
beforeAll(async () => {
  agent = await startAgent();
  subagent = await startNpmSubagent({ port: agent.tcpPort, root: `${ROOT}.${NPM}` });
});
afterAll(async () => {
  await subagent?.stop();
  await agent?.stop();
});

async function expectWalks(expected) {
  expect(await agent.snmp.walk(`${NPM}`)).toEqual(expected);
  expect(await agent.v1.walk(`${NPM}`)).toEqual(expected);
  for (const repetitions of [1, 4, 50]) expect(await agent.snmp.bulkWalk(`${NPM}`, repetitions)).toEqual(expected);
}

test('walks and bulk walks give all of its objects', async () => {
  await expectWalks([`${SETTING} = INTEGER: 7`, ...TABLE, LAST]);
});

test('regions between and inside its own are served by their owner, though it ignores the end of a range', async () => {
  await joinSubagent(`unix:${agent.agentx}`, (sdk) => {
    sdk.scalar(`${ROOT}.${NPM}.2`, { type: 'Integer32', get: () => 2 });
    sdk.scalar(`${ROOT}.${NPM}.3.1.2`, { type: 'DisplayString', get: () => 'a column' });
    sdk.scalar(`${ROOT}.${NPM}.3.1.3.1`, { type: 'DisplayString', get: () => 'a cell' });
  });
  await expectWalks([
    `${SETTING} = INTEGER: 7`,
    `${NPM}.2.0 = INTEGER: 2`,
    ...TABLE.slice(0, 3),
    `${NPM}.3.1.2.0 = STRING: "a column"`,
    `${NPM}.3.1.3.1.0 = STRING: "a cell"`,
    ...TABLE.slice(7),
    LAST,
  ]);
});

test('a Get of 128 names is answered whole', async () => {
  const names = Array(128).fill(`${NPM}.3.1.2.2`);
  expect(await agent.snmp.get(...names)).toEqual(names.map(() => 'STRING: "npm-2"'));
  expect(await agent.snmp.get(`${NPM}.3.1.9.1`, `${NPM}.5.0`)).toEqual([NO_SUCH_OBJECT, 'STRING: "last"']);
});

test('it takes part in sets, refuses them and is rolled back', async () => {
  await joinSubagent(`unix:${agent.agentx}`, (sdk) => {
    sdk.scalar(`${ROOT}.${NPM}.9`, { type: 'Integer32', get: () => 0, set: () => Promise.reject(new Error('no')) });
  });
  const plugin = `${WORKER}.2.0`;
  expect(await agent.snmp.set([plugin, 'i', 8], [SETTING, 'i', 8])).toBe('noError');
  expect(await agent.snmp.set([plugin, 'i', 9], [`${NPM}.5.0`, 's', 'x'])).toBe(`notWritable at ${NPM}.5.0`);
  expect(await agent.snmp.set([SETTING, 'i', 9], [`${NPM}.9.0`, 'i', 9])).toBe(`commitFailed at ${NPM}.9.0`);
  expect(await agent.snmp.get(plugin, SETTING)).toEqual(['INTEGER: 8', 'INTEGER: 8']);
});

test('concurrent managers all get their answers, though it reads one PDU at a time', async () => {
  const sizes = [1, 2, 3, 5, 8, 13, 21, 34];
  const walks = Promise.all(
    sizes.map((size) => (size < 3 ? agent.snmp.walk(`${NPM}.3`) : agent.snmp.bulkWalk(`${NPM}.3`, size))),
  );
  const sets = Promise.all(sizes.map((value) => agent.snmp.set([SETTING, 'i', value])));
  expect(await Promise.all([walks, sets])).toEqual([sizes.map(() => TABLE), sizes.map(() => 'noError')]);
});

test("the master's shutdown sends it nothing that it chokes on", async () => {
  expect(await agent.stop()).toEqual({ status: 0, signal: null });
  expect(await subagent.exited).toEqual({ status: 0, signal: null });
  expect(subagent.output()).toBe('ready\nclosed\n');
});
