import { afterAll, beforeAll, expect, test } from 'vitest';
import { startAgentxd } from '../peers/agentxd.js';
import { createManager, NO_SUCH_OBJECT, nameIn, valueIn } from '../peers/manager.js';
import { startPyagentx } from '../peers/pyagentx.js';

const ROOT = '1.3.6.1.4.1.32473.14';
const ROWS = 12;
const SETTING = '1.0';

const column = (id, value) => Array.from({ length: ROWS }, (_, at) => `2.1.${id}.${at + 1} = ${value(at + 1)}`);
const TABLE = [
  ...column(1, (row) => `INTEGER: ${row}`),
  ...column(2, (row) => `STRING: "py-${row}"`),
  ...column(3, (row) => `Counter64: ${row * 2 ** 32}`),
];
const ALL = [`${SETTING} = INTEGER: 7`, ...TABLE];

let master;
let subagent;
let snmp;
beforeAll(async () => {
  master = await startAgentxd();
  snmp = createManager({ port: master.port, root: ROOT });
  subagent = await startPyagentx({ agentx: master.agentx, root: ROOT, rows: ROWS });
});
afterAll(async () => {
  await subagent?.stop();
  await master?.stop();
});

test('concurrent managers get the same walk in bulk and plain, while others set', async () => {
  const [sizes, values] = [
    [1, 5, 50],
    [1, 2, 3, 4],
  ];
  const results = await Promise.all([
    createManager({ port: master.port, root: ROOT, version: '1' }).walk(),
    snmp.walk(),
    ...sizes.map((size) => snmp.bulkWalk('', size)),
    ...values.map((value) => snmp.set([SETTING, 'i', value])),
  ]);
  expect(results).toEqual([ALL.slice(0, -ROWS), ALL, ...sizes.map(() => ALL), ...values.map(() => 'noError')]);
  for (const value of values) await subagent.waitFor(`committed ${value}`);
});

test('a Get of 128 names is answered whole, though it reads 1,024 bytes at a time', async () => {
  const lines = Array.from({ length: 127 }, (_, at) => TABLE[at % TABLE.length]);
  expect(await snmp.get(...lines.map(nameIn), '3.0')).toEqual([...lines.map(valueIn), NO_SUCH_OBJECT]);
});

test('its refusal of a set reaches the manager', async () => {
  expect(await snmp.set([SETTING, 'i', 1], ['2.1.1.1', 'i', 1])).toBe('notWritable at 2.1.1.1');
});

test('a request is not lost behind a CleanupSet that it is slow to read', async () => {
  expect(await snmp.set([SETTING, 'i', 99])).toBe('noError');
  expect(await snmp.get('2.1.1.1')).toEqual(['INTEGER: 1']);
});

test('the master has found no fault with it', () => {
  expect(master.output()).not.toMatch(/"level":"(warn|error)".*(MyAgent|connection)/);
});
