import { expect, test } from 'vitest';
import { parseConfig } from '../../../master/config/load.js';
import { settle } from '../../support/fake-clock.js';
import { createLiveRig, EVENT } from '../../support/live-rig.js';
import { ACKNOWLEDGE, startScriptedPeer, trapOids } from '../../support/scripted-peer.js';
import { refuseWith, SILENCE } from '../../support/scripted-subagent.js';
import { change, memberRow } from '../../support/stored-rows.js';
import { createV3Rig, ENGINE_ID, OPS, SYS_NAME, userWith } from '../../support/v3-rig.js';
import { BASE, integer } from '../../support/varbinds.js';

const PRIVATE = { name: 'private', read: 'all', write: 'all' };
const configure = async ({ engine }, settings) =>
  engine.configure(
    await parseConfig(JSON.stringify({ listen: 1161, communities: [PRIVATE], ...settings }), 'new.yaml'),
  );
const read = async (manager, oid) => (await manager.get(oid)).varbinds[0][2];

test('a removed user and a changed password fail at once, and a new user works', async () => {
  const [other, added] = ['other', 'added'].map((name) => ({ ...userWith(name, 'sha256', 'aes128'), read: 'all' }));
  const rig = await createV3Rig({ users: [OPS, other] });
  const outcomes = () => Promise.all([OPS, other, added].map((user) => rig.login(user).outcome()));
  expect(await outcomes()).toEqual(['noError', 'noError', 'unknownUserNames']);
  await configure(rig, { users: [{ ...other, ...userWith('other', 'sha256', 'aes128', 'another one') }, added] });
  expect(await outcomes()).toEqual(['unknownUserNames', 'wrongDigests', 'noError']);
});

test.each(
  ['TestSet', 'CommitSet'].flatMap((phase) => [
    [phase, 'creates', { status: 'createAndGo', group: 'ops' }],
    [phase, 'changes', { group: 'ops' }],
    [phase, 'destroys', { status: 'destroy' }],
  ]),
)('a row that is configured during the %s of a set that %s it stays as configured', async (phase, verb, values) => {
  const rig = await createV3Rig();
  const row = memberRow(3, 'ann');
  if (verb !== 'creates') await change(rig.manager, row, { status: 'createAndGo', group: 'earlier' });
  const subagent = await rig.serve(BASE);
  subagent.script[phase] = SILENCE;
  const set = rig.manager.send('Set', [...row.with(values), integer(`${BASE}.1.0`)]);
  await settle();
  await configure(rig, { users: [{ ...userWith('ann', 'sha256'), read: 'all' }] });
  subagent.held[0](phase === 'CommitSet' ? refuseWith('commitFailed', 1) : undefined);
  expect((await set.reply()).status).toBe('commitFailed');
  expect(await rig.manager.values(row.cell('group'), row.cell('storage'))).toEqual(['ann', 5]);
});

test('communities and views change, and sessions keep their regions', async () => {
  const rig = await createV3Rig();
  const data = [1, 2].map((n) => [`${BASE}.${n}.0`, 'Integer', n]);
  await rig.serve(BASE, { data });
  const views = { two: { include: `${BASE}.2` } };
  await configure(rig, { views, communities: [{ name: 'private', read: 'two' }] });
  expect((await rig.manager.getNext('1.3')).varbinds).toEqual([data[1]]);
  expect(rig.managerWith({ community: 'public' }).send('Get', [SYS_NAME]).replies).toEqual([]);
});

test('the system group and the size of messages follow, and what a manager had set comes back', async () => {
  const rig = await createV3Rig();
  await rig.manager.set([SYS_NAME, 'OctetString', 'set']);
  await configure(rig, { system: { name: 'configured' }, maxMessageSize: 1400 });
  expect(await read(rig.manager, SYS_NAME)).toBe('configured');
  expect(await read(rig.manager, '1.3.6.1.6.3.10.2.1.4.0')).toBe(1400);
  expect((await rig.manager.set([SYS_NAME, 'OctetString', 'x'])).status).toBe('notWritable');
  await configure(rig, {});
  expect(await read(rig.manager, SYS_NAME)).toBe('set');
});

test.each([
  [{ subtree: BASE }, /new\.yaml:1: .* is already served by/],
  [{ engineId: ENGINE_ID.toString('hex') }, /new\.yaml:1: "engineId" is this master's own/],
])('a proxy entry %j that cannot be had changes nothing', async (entry, message) => {
  const rig = await createV3Rig();
  await rig.serve(BASE);
  const proxy = [{ to: 'udp:127.0.0.1:1', community: 'x', ...entry }];
  await expect(configure(rig, { proxy, system: { name: 'new' } })).rejects.toThrow(message);
  expect(await rig.login(OPS).outcome()).toBe('noError');
  expect(await read(rig.manager, SYS_NAME)).not.toBe('new');
});

test('a target that moves in the file keeps the inform that it is sending, and a new one is used', async () => {
  const [slow, added] = [await startScriptedPeer(), await startScriptedPeer(ACKNOWLEDGE)];
  const entry = ({ to }) => ({ to, community: 'traps', inform: true, timeout: 0.1, retries: 255 });
  const rig = await createLiveRig({ notify: [entry(slow)] });
  await rig.notify();
  await slow.until(1);
  await configure(rig, { notify: [entry(added), entry(slow)] });
  expect(trapOids(await slow.until(slow.received.length + 2)).at(-1)).toBe(EVENT);
  await rig.notify(`${BASE}.0.2`);
  expect(trapOids(await added.until(1))[0]).toBe(`${BASE}.0.2`);
});

test('a mount keeps its request through a reload, follows a change, and goes when it is removed', async () => {
  const device = await startScriptedPeer();
  const mount = { to: device.to, community: 'device', subtree: BASE, timeout: 20, retries: 0 };
  const rig = await createLiveRig({ proxy: [mount] });
  const waiting = read(rig.manager, `${BASE}.1.0`);
  const [request] = await device.until(1);
  await configure(rig, { proxy: [{ ...mount, subtree: `${BASE}0` }, mount] });
  request.send(request.response({ varbinds: [[`${BASE}.1.0`, 'Integer', 7]] }));
  expect(await waiting).toBe(7);

  device.answer = ({ varbinds: [[oid]], community }) => ({ varbinds: [[oid, 'OctetString', community]] });
  await configure(rig, { proxy: [{ ...mount, community: 'changed' }] });
  expect(await read(rig.manager, `${BASE}.1.0`)).toBe('changed');
  await configure(rig, {});
  expect((await rig.manager.get(`${BASE}.1.0`)).varbinds[0][1]).toBe('NoSuchObject');
});
