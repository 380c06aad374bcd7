import { networkInterfaces } from 'node:os';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startAgentxd } from '../peers/agentxd.js';
import { createManager, END_OF_MIB_VIEW, NO_SUCH_INSTANCE, NO_SUCH_OBJECT } from '../peers/manager.js';
import { freePort } from '../peers/process.js';
import { PROCESS, startAgent, WORKER } from './agent.js';

const LONGEST_OID = `.1.3${'.4294967295'.repeat(126)}`;
const LONG_TEXT = 'x'.repeat(3000);
const PAST_THE_END = '.1.3.6.1.7';

const PRINTED = [
  ['INTEGER: -2147483648', 'INTEGER: 2147483647'],
  ['Gauge32: 0', 'Gauge32: 4294967295'],
  ['Counter32: 0', 'Counter32: 4294967295'],
  ['Counter64: 0', 'Counter64: 18446744073709551615'],
  ['0', '4294967295'],
  ['IpAddress: 0.0.0.0', 'IpAddress: 255.255.255.255'],
  ['OID: .0.0', `OID: ${LONGEST_OID}`],
  ['""', `STRING: "${LONG_TEXT}"`],
  ['OPAQUE: 05 00', 'OPAQUE: 04 02 FF FF'],
];

/** The types that snmpset can send: the plugin's number for each, snmpset's letter, and the extremes. */
const SETTABLE = [
  [1, 'i', -2147483648, 2147483647],
  [2, 'u', 0, 4294967295],
  [5, 't', 0, 4294967295],
  [6, 'a', '0.0.0.0', '255.255.255.255'],
  [7, 'o', '.0.0', LONGEST_OID],
  [8, 's', '', LONG_TEXT],
];

let agent;
beforeAll(async () => {
  agent = await startAgent();
});
afterAll(() => agent?.stop());

describe.each([
  ['a worker plugin', WORKER],
  ['a process plugin', PROCESS],
])('the extremes of every type, from %s', (_, arc) => {
  const instances = PRINTED.flatMap((values, type) =>
    values.map((value, end) => [`${arc}.1.${type + 1}.${end + 1}.0`, value]),
  );
  const lines = instances.map((instance) => instance.join(' = '));

  test('come exactly to each tool in v2c', async () => {
    const names = instances.map(([name]) => name);
    expect(await agent.snmp.get(...names)).toEqual(PRINTED.flat());
    expect(await agent.snmp.getNext(...names.map((name) => name.slice(0, -2)))).toEqual(lines);
    expect(await agent.snmp.walk(`${arc}.1`)).toEqual(lines);
    expect(await agent.snmp.bulkWalk(`${arc}.1`, 5)).toEqual(lines);
    expect(await agent.snmp.bulkGet({ repetitions: lines.length }, `${arc}`)).toEqual(lines);
  });

  test('come in v1, but for Counter64', async () => {
    expect(await agent.v1.walk(`${arc}.1`)).toEqual(lines.filter((line) => !line.includes('Counter64')));
    expect(await agent.v1.get(`${arc}.2.0`, `${arc}.1.4.1.0`)).toEqual([`noSuchName at ${arc}.1.4.1.0`]);
  });

  test('can be set, swapped in v1 and swapped back in v2c', async () => {
    const assignments = (lowAt, highAt) =>
      SETTABLE.flatMap(([type, letter, lowest, highest]) => [
        [`${arc}.1.${type}.${lowAt}.0`, letter, lowest],
        [`${arc}.1.${type}.${highAt}.0`, letter, highest],
      ]);
    const swapped = assignments(2, 1);
    expect(await agent.v1.set(...swapped)).toBe('noError');
    expect(await agent.v1.get(...swapped.map(([name]) => name))).toEqual(
      SETTABLE.flatMap(([type]) => PRINTED[type - 1]),
    );
    expect(await agent.snmp.set(...assignments(1, 2))).toBe('noError');
    expect(await agent.snmp.bulkWalk(`${arc}.1`)).toEqual(lines);
  });
});

test('what is missing is an exception in v2c, and noSuchName in v1', async () => {
  expect(await agent.snmp.get(`${WORKER}.2.1`, '99.0')).toEqual([NO_SUCH_INSTANCE, NO_SUCH_OBJECT]);
  expect(await agent.snmp.getNext(PAST_THE_END)).toEqual([`${PAST_THE_END} = ${END_OF_MIB_VIEW}`]);
  expect(await agent.v1.get(`${WORKER}.2.0`, '99.0')).toEqual(['noSuchName at 99.0']);
  expect(await agent.v1.getNext(`${WORKER}`, PAST_THE_END)).toEqual([`noSuchName at ${PAST_THE_END}`]);
});

test.each([
  ['wrongType', 'badValue', [`${PROCESS}.2.0`, 's', 'one']],
  ['noCreation', 'noSuchName', [`${PROCESS}.2.1`, 'i', 1]],
  ['notWritable', 'noSuchName', ['99.0', 'i', 1]],
])('a set that is %s in v2c is %s in v1, and changes nothing', async (v2c, v1, bad) => {
  const good = [`${WORKER}.2.0`, 'i', 1];
  expect(await agent.snmp.set(good, bad)).toBe(`${v2c} at ${bad[0]}`);
  expect(await agent.v1.set(good, bad)).toBe(`${v1} at ${bad[0]}`);
  expect(await agent.snmp.get(good[0])).toEqual(['INTEGER: 0']);
});

test('a Get that would not fit is tooBig, and a GetBulk is cut', async () => {
  const times = (item, count) => Array(count).fill(item);
  expect(await agent.snmp.get(...times(`${WORKER}.1.8.2.0`, 22))).toEqual(['tooBig']);
  expect(await agent.snmp.bulkGet({ repetitions: 1 }, ...times(`${WORKER}.1.8.2`, 22))).toEqual(
    times(`${WORKER}.1.8.2.0 = STRING: "${LONG_TEXT}"`, 21),
  );
});

test('IPv6 loopback is served, or else the master says why it cannot be', async () => {
  const port = await freePort('udp');
  const starting = startAgentxd({
    listen: [`udp6:[::1]:${port}`],
    system: { location: 'Rack 6' },
    communities: [{ name: 'public', from: ['::1'], read: 'all' }],
  });
  const hasIpv6 = Object.values(networkInterfaces())
    .flat()
    .some(({ address }) => address === '::1');
  if (!hasIpv6) return expect(starting).rejects.toThrow(`[::1]:${port}`);

  const master = await starting;
  onTestFinished(() => master.stop());
  for (const version of ['1', '2c']) {
    const snmp = createManager({ port, version, host: 'udp6:[::1]' });
    expect(await snmp.get('1.3.6.1.2.1.1.6.0')).toEqual(['STRING: "Rack 6"']);
  }
});
