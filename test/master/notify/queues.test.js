import { once } from 'node:events';
import { expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../../master/limits.js';
import { DropLog } from '../../../master/notify/drop-log.js';
import { SendQueue } from '../../../master/notify/send-queue.js';
import { useFakeClock } from '../../support/fake-clock.js';
import { createLiveRig, EVENT } from '../../support/live-rig.js';
import { recordingLog } from '../../support/rig.js';
import { readCommunityMessage, startScriptedPeer, startStreamPeer } from '../../support/scripted-peer.js';
import { SYS_NAME } from '../../support/v3-rig.js';
import { BASE, integer } from '../../support/varbinds.js';

test('a storm of 50,000 arrives whole and in order over TCP, beside a dead target, while requests are answered', async () => {
  const STORM = 50_000;
  const numbers = [];
  const answeredAt = [];
  // Each number has four bytes and ends its message, so that only a few messages need the slow decoder.
  const sent = Array.from({ length: STORM }, (_, i) => 2 ** 24 + i);
  const samples = [];
  const { server, port } = await startStreamPeer((message) => {
    const count = numbers.push(message.readUInt32BE(message.length - 4));
    if (count % 5000 === 1) {
      samples.push(readCommunityMessage(message).varbinds[2][2]);
      rig.manager.values(SYS_NAME).then(() => answeredAt.push(numbers.length));
    }
    if (count === STORM) server.emit('complete');
  });
  const dead = await startScriptedPeer();
  const rig = await createLiveRig({
    notify: [
      { to: dead.to, community: 'traps', inform: true, timeout: 3600 },
      { to: `tcp:127.0.0.1:${port}`, community: 'traps' },
    ],
  });
  const complete = once(server, 'complete');
  // In pieces, as a socket would deliver it: the in-memory channel never yields to the event loop by itself.
  for (let from = 0; from < STORM; from += 500) {
    await Promise.all(sent.slice(from, from + 500).map((i) => rig.notify(EVENT, integer(`${BASE}.1.0`, i))));
    await new Promise(setImmediate);
  }
  await complete;
  expect(numbers.join()).toBe(sent.join());
  expect(samples).toEqual(sent.filter((_, i) => i % 5000 === 0));
  expect(answeredAt.map((count) => Math.floor(count / 5000))).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
  expect(dead.received).toHaveLength(64);
  expect(rig.warnings).toEqual([]);
}, 90_000);

test('a full queue drops what comes, and the log accounts for every one by the end', async () => {
  const dead = await startScriptedPeer();
  const rig = await createLiveRig({ notify: [{ to: dead.to, community: 'traps', inform: true, timeout: 3600 }] });
  for (let i = 0; i < 400; i++) await rig.notify(EVENT, [`${BASE}.1.0`, 'OctetString', 'x'.repeat(60_000)]);
  expect(rig.warnings).toEqual([`dropped 1 notification: the queue for ${dead.to} is full`]);
  await rig.engine.close();
  expect(rig.warnings.reduce((sum, line) => sum + Number(/^dropped (\d+)/.exec(line)[1]), 0)).toBe(400);
});

test('a queue is bounded in count too', () => {
  useFakeClock();
  const queue = new SendQueue(1);
  let taken = 0;
  while (taken < 10 ** 6 && queue.add({ bytes: 1, run: () => new Promise(() => {}) })) taken++;
  expect(taken).toBe(DEFAULT_LIMITS.queuedNotifications + 1);
});

test('the first drop of each cause is logged at once, and the rest as a sum', () => {
  const { log, warnings } = recordingLog();
  const drops = new DropLog(log);
  for (const cause of 'aaab') drops.add(cause);
  drops.flush();
  drops.flush();
  expect(warnings).toEqual(['dropped 1 notification: a', 'dropped 1 notification: b', 'dropped 2 notifications: a']);
  expect(drops.total).toBe(4);
});
