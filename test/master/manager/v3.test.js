import { expect, onTestFinished, test, vi } from 'vitest';
import { Limits } from '../../../master/limits.js';
import { Peer } from '../../../master/manager/peer.js';
import { readPeerOptions } from '../../../master/manager/peer-options.js';
import { REPORT_COUNTERS } from '../../../master/message/counters.js';
import { SnmpType } from '../../../master/message/snmp-pdu.js';
import { RemoteAgent } from '../../../master/proxy/remote-agent.js';
import { keysFor, readV3Message, v3Message } from '../../support/naive-usm.js';
import { integer, toWire } from '../../support/varbinds.js';
import { managerOf, OPS, udpPeer } from './scripted-peer.js';

const [FIRST, SECOND] = ['80007ed90501', '80007ed90502'].map((hex) => Buffer.from(hex, 'hex'));
const KEYS = new Map([FIRST, SECOND].map((id) => [id, keysFor(OPS, id)]));

/** An agent whose `engine` a test may change. `forgery` alters a Response of 666 that precedes the true one, of 1. */
async function v3Agent({ forgery, refusal, refusalParts = { name: '' }, checksTime = true } = {}) {
  const engine = { engineId: FIRST, boots: 5, time: 1000 };
  const steps = [];
  const { address } = await udpPeer((bytes) => {
    const request = readV3Message(bytes, KEYS.get(bytes.includes(SECOND) ? SECOND : FIRST));
    const keys = KEYS.get(engine.engineId);
    const reply = (type, varbind, parts) =>
      v3Message(
        { ...engine, id: request.id, name: request.name, reportable: false, keys, ...parts },
        { type, requestId: request.pdu.requestId, varbinds: [toWire(varbind)] },
      );
    const report = (counter, parts) => {
      steps.push(counter);
      return [
        reply(SnmpType.Report, [`${REPORT_COUNTERS[counter].join('.')}.0`, 'Counter32', 1], { keys: {}, ...parts }),
      ];
    };
    if (!engine.engineId.equals(request.engineId)) return report('unknownEngineIDs');
    if (refusal) return report(refusal, refusalParts);
    if (checksTime && (request.boots !== engine.boots || Math.abs(request.time - engine.time) > 150))
      return report('notInTimeWindows', { keys: { auth: keys.auth } });
    steps.push('answer');
    const scope = { context: request.context, contextEngineId: request.contextEngineId };
    const forged = forgery ? [reply(SnmpType.Response, integer('1.3.1', 666), { ...scope, ...forgery })] : [];
    return [...forged, reply(SnmpType.Response, integer('1.3.1'), scope)];
  });
  return { address, engine, steps };
}

const read = async (manager) => (await manager.get(['1.3.1']))[0].value;

test.each([
  ['nothing', {}, []],
  ['a restart', { boots: 6, time: 0 }, ['notInTimeWindows']],
  ['a clock that jumps', { time: 9000 }, ['notInTimeWindows']],
  ['boots that go back', { boots: 1 }, ['notInTimeWindows']],
  ['a new engine ID', { engineId: SECOND, boots: 1 }, ['unknownEngineIDs']],
])('a manager discovers once, and then follows %s without a retry', async (_, change, reports) => {
  const { address, engine, steps } = await v3Agent();
  const manager = managerOf({ address, user: OPS, context: 'ups' });
  await read(manager);
  Object.assign(engine, change);
  expect([await read(manager), await read(manager)]).toEqual([1, 1]);
  expect(steps).toEqual(['unknownEngineIDs', 'answer', ...reports, 'answer', 'answer']);
});

test('a given engine ID is neither discovered nor given up', async () => {
  const { address, engine, steps } = await v3Agent();
  const manager = managerOf({ address, user: OPS, engineId: FIRST });
  await read(manager);
  expect(steps).toEqual(['notInTimeWindows', 'answer']);
  engine.engineId = SECOND;
  await expect(read(manager)).rejects.toMatchObject({ code: 'refused' });
});

test.each([
  ['no security', { keys: {} }],
  ['no privacy', { keys: { auth: KEYS.get(FIRST).auth } }],
  ['wrong keys', { keys: KEYS.get(SECOND) }],
  ['another user', { name: 'other' }],
  ['another message ID', { id: 0 }],
  ['another security model', { model: 2 }],
  ['another context', { context: 'other' }],
  ['another context engine', { contextEngineId: SECOND }],
  ['earlier boots', { boots: 4 }],
  ['an old time', { time: 800 }],
])('a Response with %s is ignored', async (_, forgery) => {
  expect(await read(managerOf({ address: (await v3Agent({ forgery })).address, user: OPS }))).toBe(1);
});

test('an agent whose clock stands still is heard after 150 s too', async () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => vi.useRealTimers());
  const manager = managerOf({ address: (await v3Agent({ checksTime: false })).address, user: OPS });
  await read(manager);
  vi.advanceTimersByTime(151_000);
  expect(await read(manager)).toBe(1);
});

test.each([
  ['has wrong keys', OPS, { keys: KEYS.get(SECOND) }, 'are not authentic, so check the authentication password'],
  ['is lost', OPS, { id: 0 }, 'has answered discovery, so check the privacy password and protocol, the user,'],
  ['is lost', { ...OPS, priv: undefined }, { id: 0 }, 'has answered discovery, so check the user,'],
])('a timeout says what to check when the refusal %s (%#)', async (_, user, refusalParts, advice) => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => vi.useRealTimers());
  const { address } = await v3Agent({ refusal: 'wrongDigests', refusalParts });
  const { agent, scope } = readPeerOptions({ address, user, timeout: 10, retries: 0 });
  const decode = agent.dialect.decode.bind(agent.dialect);
  agent.dialect.decode = (...message) => {
    const found = decode(...message);
    if (!found) vi.advanceTimersByTime(10_000);
    return found;
  };
  const peer = new Peer(agent);
  onTestFinished(() => peer.close());
  await expect(peer.request({ type: SnmpType.Get, error: 0, index: 0, varbinds: [] }, scope)).rejects.toMatchObject({
    code: 'timeout',
    message: expect.stringContaining(advice),
  });
});

const LONG = Array.from({ length: 60 }, (_, i) => `1.3.6.1.4.1.${i}`);

test.each([
  ['discovered', {}],
  ['given', { engineId: FIRST }],
])('a message past the msgMaxSize of a %s engine is not sent until that grows', async (_, options) => {
  const { address, engine, steps } = await v3Agent();
  engine.maxSize = 484;
  const manager = managerOf({ address, user: OPS, ...options });
  await read(manager);
  steps.length = 0;
  await expect(manager.next(LONG)).rejects.toMatchObject({
    code: 'unsendable',
    message: expect.stringMatching(/: the message has \d+ bytes and it takes at most 484; send fewer/),
  });
  expect(steps).toEqual(['unknownEngineIDs']);
  engine.maxSize = 1472;
  await manager.bulk(LONG);
  expect(steps).toEqual(['unknownEngineIDs', 'unknownEngineIDs', 'answer']);
});

test('a proxy divides a read that is past the msgMaxSize', async () => {
  const { address, engine } = await v3Agent();
  engine.maxSize = 484;
  const { agent, scope } = readPeerOptions({ address, user: OPS, timeout: 10 });
  const peer = new Peer(agent);
  onTestFinished(() => peer.close());
  const name = [1, 3, ...Array(60).fill(2 ** 20)];
  const { error, varbinds } = await new RemoteAgent(peer, scope, new Limits()).read(SnmpType.GetNext, [
    name,
    name,
    name,
  ]);
  expect([error, varbinds.length]).toEqual([0, 1]);
});

test('a refusal that names no user is not taken for discovery', async () => {
  const { address } = await v3Agent({ refusal: 'unknownUserNames' });
  await expect(read(managerOf({ address, user: OPS }))).rejects.toMatchObject({
    code: 'refused',
    message: `udp:${address}: it does not know the user; check the name`,
  });
});

test('an unauthenticated request has no boots and no time, as RFC 3414 3.1 (6c) says', async () => {
  const clocks = [];
  const { address } = await udpPeer((bytes) => {
    const { id, name, engineId, boots, time, pdu } = readV3Message(bytes, {});
    clocks.push([boots, time]);
    const [type, oid] = FIRST.equals(engineId)
      ? [SnmpType.Response, '1.3.1']
      : [SnmpType.Report, `${REPORT_COUNTERS.unknownEngineIDs.join('.')}.0`];
    const parts = { engineId: FIRST, boots: 5, time: 1000, id, name, reportable: false, keys: {} };
    return [v3Message(parts, { type, requestId: pdu.requestId, varbinds: [toWire(integer(oid))] })];
  });
  expect(await read(managerOf({ address, user: { name: 'guest' } }))).toBe(1);
  expect(clocks).toEqual([
    [0, 0],
    [0, 0],
  ]);
});
