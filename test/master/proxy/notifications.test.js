import { expect, test, vi } from 'vitest';
import { LoopDetector } from '../../../master/proxy/loop-detector.js';
import { PATIENTLY } from '../../peers/patience.js';
import { useFakeClock } from '../../support/fake-clock.js';
import { bindLoopback, createLiveRig, EVENT, notification, UP_TIME } from '../../support/live-rig.js';
import { answered, failed } from '../../support/memory-manager.js';
import { ACKNOWLEDGE, startScriptedPeer, trapOids } from '../../support/scripted-peer.js';
import { BASE, integer, toWire } from '../../support/varbinds.js';

const LOOP = 'dropped 1 notification: it has been forwarded before, so the proxies form a loop';
const communities = [
  { name: 'private', notify: 'own' },
  { name: 'public', read: 'all' },
];
const forwardingTo = (...peers) => ({
  views: { own: { include: [BASE] } },
  communities,
  proxy: peers.map(({ to }) => ({ notifications: true, to, community: 'private', timeout: 20 })),
});

test("only what lies wholly in the sender's notify view is forwarded", async () => {
  const receiver = await startScriptedPeer();
  const { manager, managerWith, warnings } = await createLiveRig(forwardingTo(receiver));
  managerWith({ community: 'public' }).send('Trap', notification(`${BASE}.0.2`));
  manager.send('Trap', notification('1.3.6.1.6.3.1.1.5.1'));
  manager.send('Trap', notification(`${BASE}.0.3`, integer('1.3.6.1.2.1.2.1.0')));
  manager.send('Trap', [integer(`${BASE}.1.0`)]);
  manager.send('Trap', notification());
  expect(trapOids(await receiver.until(1))).toEqual([EVENT]);
  expect(warnings[0]).toContain('has no "notify" view');
});

test('an inform is acknowledged once, when a target has done so, and its retransmission is not forwarded', async () => {
  const [dead, receiver] = [await startScriptedPeer(), await startScriptedPeer()];
  const { manager } = await createLiveRig(forwardingTo(dead, receiver));
  const inform = manager.send('Inform', notification());
  const [forwarded] = await receiver.until(1);
  inform.resend();
  expect(inform.replies).toEqual([]);
  forwarded.send(forwarded.response());
  expect(await inform.reply()).toEqual(answered(...notification()));
  manager.send('Trap', notification());
  expect((await receiver.until(2)).map(({ type }) => type)).toEqual(['Inform', 'Trap']);
});

test.each([
  ['pendingRequests', 100],
  ['pendingBytes', 8000],
])('informs for a dead target leave most of %s to others', async (limit, value) => {
  const [dead, receiver] = [await startScriptedPeer(), await startScriptedPeer(ACKNOWLEDGE)];
  const { engine, manager, managerWith } = await createLiveRig({
    limits: { [limit]: value },
    communities: [...communities, { name: 'other', notify: 'all', context: 'other' }],
    views: { own: { include: [BASE] } },
    proxy: [
      { notifications: true, context: '', to: dead.to, community: 'private', timeout: 20 },
      { notifications: true, context: 'other', to: receiver.to, community: 'private' },
    ],
  });
  for (let i = 0; i < 120; i++) manager.send('Inform', notification(`${BASE}.0.${i}`));
  const { size, bytes } = engine.dispatcher.backlog;
  expect((limit === 'pendingBytes' ? bytes : size) / value).toBeCloseTo(0.25, 1);
  expect(engine.limits.refusals).toEqual(new Map([[limit, 120 - size]]));
  expect(await managerWith({ community: 'public' }).get(UP_TIME)).toMatchObject({ status: 'noError' });
  const inform = managerWith({ community: 'other', address: '127.0.0.2' }).send('Inform', notification());
  expect(await inform.reply()).toEqual(answered(...notification()));
});

test('an inform whose acknowledgement would not fit gets tooBig', async () => {
  const receiver = await startScriptedPeer(ACKNOWLEDGE);
  const { manager } = await createLiveRig({ ...forwardingTo(receiver), maxMessageSize: 484 });
  const inform = manager.send('Inform', notification(EVENT, [`${BASE}.1.0`, 'OctetString', 'x'.repeat(500)]));
  expect(await inform.reply()).toMatchObject(failed('tooBig', 0));
});

test('an inform is not passed to an SNMPv1 target, and counts in snmpProxyDrops', async () => {
  const proxy = [{ notifications: true, to: (await startScriptedPeer()).to, version: 'v1', community: 'old' }];
  const { manager, managerWith } = await createLiveRig({ ...forwardingTo(), proxy });
  manager.send('Inform', notification());
  expect(await managerWith({ community: 'public' }).values('1.3.6.1.2.1.11.32.0')).toEqual([1]);
});

test('the same trap from many devices is no loop', async () => {
  const receiver = await startScriptedPeer();
  const { managerWith, warnings } = await createLiveRig(forwardingTo(receiver));
  for (let i = 1; i <= 40; i++) managerWith({ address: `127.0.1.${i}` }).send('Trap', notification());
  expect(warnings).toEqual([]);
  expect(await receiver.until(40)).toHaveLength(40);
});

test.each([
  ['Trap', 1, 1],
  ['Inform', 1, 1],
  ['Trap', 2, 40],
  ['Inform', 2, 40],
])('a %s in a loop of %i dies out after %i messages', async (type, masters, expected) => {
  const sockets = await Promise.all(Array.from({ length: masters }, () => bindLoopback()));
  let messages = 0;
  const rigs = [];
  for (const [i, socket] of sockets.entries()) {
    rigs.push(await createLiveRig(forwardingTo(sockets.at(i - 1)), { socket: socket.on('message', () => messages++) }));
  }
  rigs[0].manager.send(type, notification());
  await expect.poll(() => rigs[0].warnings, PATIENTLY).toEqual([LOOP]);
  expect(messages).toBe(expected);
});

test.each([
  [0, false],
  [50_000, true],
])('with %i traps unsent, one that returns after 5 s is taken for a loop: %s', (unsent, expected) => {
  useFakeClock();
  const loops = new LoopDetector();
  const comes = () => loops.isLooping(notification().map(toWire), '127.0.0.1', true);
  expect(comes()).toBe(false);
  loops.unsent = unsent;
  vi.advanceTimersByTime(5000);
  expect(comes()).toBe(expected);
});
