import { expect, test, vi } from 'vitest';
import { createLiveRig, EVENT, notification, TRAP_OID, UP_TIME } from '../../support/live-rig.js';
import { startScriptedPeer, trapOids } from '../../support/scripted-peer.js';
import { SYS_NAME, userWith } from '../../support/v3-rig.js';
import { BASE, integer } from '../../support/varbinds.js';

async function start(entry = {}, settings = {}) {
  const receiver = await startScriptedPeer();
  const notify = [{ to: receiver.to, community: 'traps', ...entry }];
  return { receiver, ...(await createLiveRig({ notify, ...settings }, { fakeClock: true })) };
}

const views = { some: { include: [BASE], exclude: [`${BASE}.9`] } };
const FOREIGN = '1.3.6.1.2.1.99';
const CASES = {
  inside: [`${BASE}.0.1`, integer(`${BASE}.1.0`)],
  excluded: [`${BASE}.9.1`],
  foreign: [`${FOREIGN}.0.1`],
  'excluded object': [`${BASE}.0.2`, integer(`${BASE}.9.0`)],
  'foreign object': [`${BASE}.0.3`, integer(`${FOREIGN}.1.0`)],
};

test.each([
  ['nothing', {}, {}, Object.keys(CASES)],
  ['a view', { view: 'some' }, { views }, ['inside']],
  ["its community's view", {}, { views, communities: [{ name: 'traps', notify: 'some' }] }, ['inside']],
  ['a filter', { filter: views.some }, {}, ['inside', 'foreign object']],
  ['a filter that only excludes', { filter: { exclude: [`${BASE}.9`] } }, {}, ['inside', 'foreign', 'foreign object']],
])('a target with %s gets its share', async (_, entry, settings, passing) => {
  const { receiver, notify } = await start(entry, settings);
  for (const parts of Object.values(CASES)) await notify(...parts);
  await notify(`${BASE}.0.99`);
  const expected = [...passing.map((name) => CASES[name][0]), `${BASE}.0.99`];
  expect(trapOids(await receiver.until(expected.length))).toEqual(expected);
});

test("the master's sysUpTime is put first if the subagent gives none", async () => {
  const { receiver, subagent } = await start();
  vi.advanceTimersByTime(1230);
  await subagent.request('Notify', { varbinds: notification().slice(1) });
  const [{ varbinds }] = await receiver.until(1);
  expect(varbinds).toEqual([
    [UP_TIME, 'TimeTicks', 123],
    [TRAP_OID, 'ObjectIdentifier', EVENT],
  ]);
});

const [GENERIC, LINK_DOWN] = ['1.3.6.1.6.3.1.1.5', '1.3.6.1.6.3.1.1.5.3'];
const enterprise = (oid) => ['1.3.6.1.6.3.1.1.4.3.0', 'ObjectIdentifier', oid];

test.each([
  ['a generic notification', {}, [LINK_DOWN], [enterprise(BASE)]],
  ['one that has its own', {}, [LINK_DOWN, enterprise(FOREIGN)], [enterprise(FOREIGN)]],
  ['a specific one', {}, [EVENT], []],
  ['a view that hides it', { view: 'generic' }, [LINK_DOWN], []],
  ['a filter that excludes it', { filter: { exclude: ['1.3.6.1.6.3.1.1.4.3'] } }, [LINK_DOWN], []],
])('sysObjectID as snmpTrapEnterprise.0, with %s', async (_, entry, parts, objects) => {
  const settings = { system: { objectId: BASE }, views: { generic: { include: [GENERIC] } } };
  const { receiver, notify } = await start(entry, settings);
  await notify(...parts);
  expect((await receiver.until(1))[0].varbinds.slice(2)).toEqual(objects);
});

test("a target's community lets nobody in", async () => {
  const { managerWith, manager } = await start();
  expect(managerWith({ community: 'traps' }).send('Get', [SYS_NAME]).replies).toEqual([]);
  expect(await manager.values('1.3.6.1.2.1.11.4.0')).toEqual([1]);
});

test('a target may be a host name', async () => {
  const receiver = await startScriptedPeer();
  const { notify } = await createLiveRig({ notify: [{ to: `localhost:${receiver.port}`, community: 'traps' }] });
  await notify();
  expect(await receiver.until(1)).toMatchObject([{ type: 'Trap', community: 'traps', varbinds: notification() }]);
});

test('a target may have a source address', async () => {
  const { receiver, notify } = await start({ source: '127.0.0.7' });
  await notify();
  expect(await receiver.until(1)).toMatchObject([{ address: '127.0.0.7' }]);
});

test('authenticationFailure is sent only once enabled, ten a second at most, and the rest are logged', async () => {
  const { receiver, notify, manager, managerWith, warnings } = await start();
  const guess = () => managerWith({ community: 'guess' }).send('Get', [SYS_NAME]);
  guess();
  await manager.set(integer('1.3.6.1.2.1.11.30.0', 1));
  for (let i = 0; i < 15; i++) guess();
  await notify();
  expect(trapOids(await receiver.until(11))).toEqual([...Array(10).fill('1.3.6.1.6.3.1.1.5.5'), EVENT]);
  expect(warnings).toContain('dropped 1 notification: more than 10 authenticationFailures in a second');
});

// RFC 3412 6.4: the flag counts only where the PDU cannot be read.
test.each([
  ['Get', 'authNoPriv', false, true],
  ['Get', 'authPriv', true, true],
  ['Get', 'authPriv', false, false],
  ['Trap', 'authNoPriv', true, false],
  ['Inform', 'authNoPriv', true, false],
])(
  'a wrong password in a %s at %s, reportable %s, causes an authenticationFailure: %s',
  async (type, level, reportable, causes) => {
    const { receiver, notify, manager, login } = await start();
    await manager.set(integer('1.3.6.1.2.1.11.30.0', 1));
    login(userWith('ops', 'sha256', 'aes128', 'mistyped'), { level, reportable }).send(type, [SYS_NAME]);
    await notify();
    expect(trapOids(await receiver.until(1))[0]).toBe(causes ? '1.3.6.1.6.3.1.1.5.5' : EVENT);
  },
);
