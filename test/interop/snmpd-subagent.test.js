import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { createManager, nameIn } from '../peers/manager.js';
import { startSnmpd, startSnmpdSubagent, startTableSubagent } from '../peers/net-snmp.js';
import { startNpmSubagent } from '../peers/npm-net-snmp.js';
import { C, NPM, PROCESS, ROOT, startAgent, WORKER } from './agent.js';

/** Their rows follow the machine's sockets, neighbours, traffic and processes, or the request itself. */
const CHANGING = [
  ...['3', '4.22', '4.35', '5.30', '6.13', '6.16', '6.19', '6.20', '7.5', '7.6', '7.7', '25.4', '25.5', '92.1.3'].map(
    (subtree) => `1.3.6.1.2.1.${subtree}`,
  ),
  '1.3.6.1.4.1.8072.1.8',
];

/** hrProcessorLoad and systemStats' averages, which snmpd gains once it has run for a while. */
const LATE = ['1.3.6.1.2.1.25.3.3.1.2', ...[3, 4, 5, 6, 7, 8, 9, 10, 11].map((id) => `1.3.6.1.4.1.2021.11.${id}`)];

/** Where snmpd describes itself as a master, or where only agentxd has objects. */
const OF_THE_MASTER = [
  '1.3.6.1.2.1.1',
  '1.3.6.1.2.1.74',
  '1.3.6.1.4.1.8072.1.2',
  '1.3.6.1.4.1.8072.1.9',
  ROOT,
  '1.3.6.1.6.3',
];

const CACHE_TIMEOUT = '.1.3.6.1.4.1.8072.1.5.1.0';

const outside = (subtrees, names) => names.filter((name) => !subtrees.some((oid) => name.startsWith(`.${oid}.`)));

/** Also fails for a walk that ends in an error. */
function steadyNames(lines) {
  expect(lines.at(-1)).toMatch(/^\.1\.3\.6\.1\.6\.3\.\S+ = /);
  return outside([...CHANGING, ...LATE], lines.map(nameIn));
}

let agent;
let snmp;
let walked;
const peers = [];

beforeAll(async () => {
  agent = await startAgent();
  peers.push(await startSnmpdSubagent({ agentx: agent.agentx }));
  peers.push(await startTableSubagent({ agentx: agent.agentx, arc: C }));
  peers.push(await startNpmSubagent({ port: agent.tcpPort, root: `${ROOT}.${NPM}` }));
  snmp = createManager({ port: agent.port });
  walked = steadyNames(await snmp.walk('1'));
});
afterAll(async () => {
  await Promise.all(peers.map((peer) => peer.stop()));
  await agent?.stop();
});

test('one walk crosses the master, snmpd, both plugins and the C and npm subagents', () => {
  const landmarks = [
    '.1.3.6.1.2.1.1.3.0',
    '.1.3.6.1.2.1.2.2.1.2.1',
    '.1.3.6.1.2.1.25.1.1.0',
    '.1.3.6.1.2.1.74.1.1.1.0',
    '.1.3.6.1.4.1.2021.10.1.3.1',
    ...[`${WORKER}.2`, `${PROCESS}.2`, `${C}.1`, `${NPM}.5`].map((scalar) => `.${ROOT}.${scalar}.0`),
  ];
  expect(walked.filter((name) => landmarks.includes(name))).toEqual(landmarks);
});

test.each([2, 25, 101, 1000])('a bulk walk of %i gives the same names', async (repetitions) => {
  expect(steadyNames(await snmp.bulkWalk('1', repetitions))).toEqual(walked);
});

test('the modules give the same names as they do in snmpd as a master', async () => {
  const snmpd = await startSnmpd();
  onTestFinished(() => snmpd.stop());
  const reference = steadyNames(await createManager({ port: snmpd.port }).bulkWalk('1', 50));
  expect(outside(OF_THE_MASTER, walked)).toEqual(outside(OF_THE_MASTER, reference));
});

test('the master keeps its system group, which gains the capabilities of snmpd', async () => {
  expect(await snmp.get('1.3.6.1.2.1.1.1.0')).toEqual([expect.stringContaining('agentxd')]);
  expect(await snmp.bulkWalk('1.3.6.1.2.1.1.9.1.2')).toContainEqual(
    expect.stringMatching(/OID: \.1\.3\.6\.1\.2\.1\.49$/),
  );
});

test('one set reaches all five subagents', async () => {
  const names = [CACHE_TIMEOUT, `${WORKER}.2.0`, `${PROCESS}.2.0`, `${C}.1.0`, `${NPM}.1.0`];
  expect(await agent.snmp.set(...names.map((name) => [name, 'i', 9]))).toBe('noError');
  expect(await agent.snmp.get(...names)).toEqual(names.map(() => 'INTEGER: 9'));
});

test('the master finds fault with nothing but registrations that it must refuse', () => {
  const lines = agent.output().trimEnd().split('\n');
  const complaints = lines.map((line) => JSON.parse(line)).filter(({ level }) => level !== 'info');
  expect(complaints.filter(({ msg }) => !/cannot register|has more refusals/.test(msg))).toEqual([]);
});
