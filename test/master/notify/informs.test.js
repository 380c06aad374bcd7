import { setImmediate as turn } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import { SnmpType } from '../../../master/message/snmp-pdu.js';
import { PATIENTLY } from '../../peers/patience.js';
import { freePort } from '../../peers/process.js';
import { createLiveRig, EVENT } from '../../support/live-rig.js';
import { keysFor, readV3Message, v3Message } from '../../support/naive-usm.js';
import { ACKNOWLEDGE, startDatagramPeer, startScriptedPeer, trapOids } from '../../support/scripted-peer.js';
import { COUNTERS, ENGINE_ID, OPS } from '../../support/v3-rig.js';
import { BASE, toWire } from '../../support/varbinds.js';

const LATER = `${BASE}.0.2`;
const startWith = (entry) => createLiveRig({ notify: [{ inform: true, ...entry }] }, { fakeClock: true });

test('an inform is sent again after each timeout, then dropped and logged without its community', async () => {
  const receiver = await startScriptedPeer();
  const { notify, warnings } = await startWith({ to: receiver.to, community: 'hush', timeout: 3, retries: 2 });
  await notify();
  for (const count of [1, 2, 3]) {
    await receiver.until(count);
    expect(warnings).toEqual([]);
    await vi.advanceTimersByTimeAsync(3000);
  }
  expect(trapOids(receiver.received)).toEqual([EVENT, EVENT, EVENT]);
  expect(warnings).toEqual([expect.stringContaining(`dropped 1 notification: no answer from ${receiver.to}`)]);
  expect(warnings[0]).not.toContain('hush');
});

test('the acknowledgement stops the retries', async () => {
  const receiver = await startScriptedPeer();
  const { notify, warnings } = await startWith({ to: receiver.to, community: 'traps' });
  await notify();
  await receiver.until(1);
  receiver.answer = ACKNOWLEDGE;
  await vi.advanceTimersByTimeAsync(2000);
  await receiver.until(2);
  await notify(LATER);
  await receiver.until(3);
  await quiet();
  expect(trapOids(receiver.received)).toEqual([EVENT, EVENT, LATER]);
  expect(warnings).toEqual([]);
});

test('a receiver that is down at the start gets coldStart when it comes up', async () => {
  const port = await freePort('udp');
  const notify = [{ to: `127.0.0.1:${port}`, community: 'traps', inform: true, timeout: 0.1, retries: 255 }];
  const rig = await createLiveRig({ notify: [...notify, { ...notify[0], inform: false }] });
  rig.engine.start();
  await expect.poll(() => rig.manager.values('1.3.6.1.2.1.11.29.0'), PATIENTLY).toEqual([1]);
  const receiver = await startScriptedPeer(ACKNOWLEDGE, port);
  const [first] = await receiver.until(1);
  expect([first.type, ...trapOids([first])]).toEqual(['Inform', '1.3.6.1.6.3.1.1.5.1']);
});

/** Resolves when no inform waits for its timeout any more. The queue's own timer is shorter than any. */
async function quiet() {
  await vi.advanceTimersByTimeAsync(5);
  const patience = AbortSignal.timeout(PATIENTLY.timeout);
  while (vi.getTimerCount() > 0) await turn(undefined, { signal: patience });
}

/** A receiver's engine (RFC 3414 3.2 and 4), which notes what it makes of each message. */
async function startV3Receiver() {
  const engine = { id: Buffer.from('80007ed905aa', 'hex'), boots: 7, since: -1_000_000 };
  const read = (bytes) => {
    const keys = keysFor(OPS, engine.id);
    const clock = { boots: engine.boots, time: Math.floor((performance.now() - engine.since) / 1000) };
    const message = readV3Message(
      bytes,
      keysFor(OPS, engine.earlierId && bytes.includes(engine.earlierId) ? engine.earlierId : engine.id),
    );
    const reply = (used, pdu) =>
      v3Message(
        {
          id: message.id,
          engineId: engine.id,
          ...clock,
          name: message.name,
          keys: used,
          reportable: false,
          contextEngineId: message.contextEngineId,
        },
        pdu,
      );
    const report = (outcome, used) => {
      const varbinds = [toWire([COUNTERS[outcome], 'Counter32', 1])];
      return { outcome, reply: reply(used, { type: SnmpType.Report, requestId: 0, varbinds }) };
    };
    if (!engine.id.equals(message.engineId)) return report('unknownEngineIDs', {});
    if (message.boots !== clock.boots || Math.abs(message.time - clock.time) > 150)
      return report('notInTimeWindows', { auth: keys.auth });
    return { ...message, outcome: 'taken', reply: reply(keys, { ...message.pdu, type: SnmpType.Response }) };
  };
  return { engine, receiver: await startDatagramPeer(read, ({ reply }) => reply) };
}

describe('an SNMPv3 inform', () => {
  async function start() {
    const { engine, receiver } = await startV3Receiver();
    const { notify, warnings } = await startWith({ to: receiver.to, user: 'ops' });
    const inform = async () => {
      receiver.received.length = 0;
      await notify();
      await quiet();
      expect(warnings).toEqual([]);
      return receiver.received.map(({ outcome }) => outcome);
    };
    expect(await inform()).toEqual(['unknownEngineIDs', 'taken']);
    return { engine, receiver, inform };
  }

  test("discovers the receiver's engine, and names the sender's as its context", async () => {
    const { receiver } = await start();
    expect(receiver.received[1]).toMatchObject({ level: 'authPriv', name: 'ops', contextEngineId: ENGINE_ID });
  });

  test("follows the receiver's clock past 150 s", async () => {
    const { inform } = await start();
    vi.advanceTimersByTime(400_000);
    expect(await inform()).toEqual(['taken']);
  });

  test.each([8, 1])('survives a restart after which the boots are %i', async (boots) => {
    const { engine, inform } = await start();
    Object.assign(engine, { boots, since: performance.now() });
    expect(await inform()).toEqual(['notInTimeWindows', 'taken']);
  });

  test('survives a restart with another engine ID', async () => {
    const { engine, inform } = await start();
    Object.assign(engine, { earlierId: engine.id, id: Buffer.from('80007ed905bb', 'hex'), boots: 1 });
    expect(await inform()).toEqual(['unknownEngineIDs', 'taken']);
  });
});
