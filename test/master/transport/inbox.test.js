import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { DEFAULT_LIMITS, Limits } from '../../../master/limits.js';
import { FairQueue, OVERHEAD_BYTES } from '../../../master/transport/fair-queue.js';
import { BATCH, Inbox, MAX_IN_ORDER } from '../../../master/transport/inbox.js';
import { useFakeClock } from '../../support/fake-clock.js';

const limitsFor = (count) =>
  Object.assign(new Limits(), { values: { ...DEFAULT_LIMITS, inboxBytes: count * (OVERHEAD_BYTES + 1) } });
const datagram = (address, port, serial) => ({ message: [serial], sender: { address, port } });
const drain = (queue) => {
  const taken = [];
  while (!queue.isEmpty) taken.push(queue.take());
  return taken;
};

describe('the fair queue', () => {
  test('lets hosts take turns, and the ports of a host', () => {
    const queue = new FairQueue(new Limits());
    for (const [host, port] of ['a1', 'a1', 'a1', 'a2', 'a3', 'b1', 'b1']) queue.add(datagram(host, port));
    expect(drain(queue).map(({ sender }) => sender.address + sender.port)).toEqual('a1 b1 a2 b1 a3 a1 a1'.split(' '));
    expect(queue.take()).toBeUndefined();
  });

  test('inboxBytes holds at its edges: half for a port, three quarters for a host', () => {
    const limits = limitsFor(100);
    const queue = new FairQueue(limits);
    const admitted = (next) => Array.from({ length: 200 }, (_, i) => queue.add(next(i))).filter(Boolean).length;
    for (let round = 0; round < 2; round++) {
      expect(admitted(() => datagram('a', 1))).toBe(50);
      expect(admitted((i) => datagram('a', 2 + i))).toBe(25);
      expect(admitted((i) => datagram(`host ${i}`, 1))).toBe(25);
      expect(drain(queue)).toHaveLength(100);
    }
    expect(limits.refusals).toEqual(new Map([['inboxBytes', 1000]]));
  });

  test('gives out each datagram that it took once, in the order of its sender', () => {
    const step = fc.option(fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.nat(2)), { freq: 3 });
    fc.assert(
      fc.property(fc.array(step, { size: 'large' }), (steps) => {
        const [queue, added, taken] = [new FairQueue(limitsFor(20)), [], []];
        for (const [serial, from] of steps.entries()) {
          const next = from && datagram(...from, serial);
          if (!next) taken.push(queue.take());
          else if (queue.add(next)) added.push(next);
        }
        const bySender = (all) =>
          all.toSorted(({ sender: a }, { sender: b }) => a.address.localeCompare(b.address) || a.port - b.port);
        expect(bySender([...taken.filter(Boolean), ...drain(queue)])).toEqual(bySender(added));
      }),
    );
  });
});

describe('the inbox', () => {
  function inboxWith({ room = 1000, costMs = 0 } = {}) {
    useFakeClock();
    const [limits, served] = [limitsFor(room), []];
    const receive = new Inbox(limits).before(([serial]) => {
      served.push(serial);
      if (vi.isFakeTimers()) vi.advanceTimersByTime(costMs);
    });
    let count = 0;
    const arrive = (many, port = 1, address = 'a') => {
      for (let i = 0; i < many; i++) receive([count++], { address, port });
      return count - 1;
    };
    return { limits, served, arrive };
  }

  test('serves a lone datagram at once, and a burst in batches and in order', async () => {
    const { served, arrive } = inboxWith();
    arrive(1);
    expect(served).toEqual([0]);
    await nextTurn();
    arrive(3);
    expect(served).toEqual([0, 1]);
    await nextTurn();
    arrive(BATCH - 1);
    expect(served).toHaveLength(4);
    arrive(2);
    expect(served).toHaveLength(4 + BATCH);
    const last = arrive(3 * MAX_IN_ORDER);
    while (served.length <= last) await nextTurn();
    expect(served).toEqual([...Array(last + 1).keys()]);

    await nextTurn();
    const lone = arrive(1);
    await nextTurn();
    expect([lone, arrive(1)]).toEqual(served.slice(-2));
  });

  test('gives the event loop back after one dear request', async () => {
    const { served, arrive } = inboxWith({ costMs: 2 });
    arrive(5);
    await nextTurn();
    expect(served).toEqual([0, 1]);
  });

  test.each([0, 2])('serves another sender soon amid a flood of requests that take %i ms', async (costMs) => {
    const { served, arrive, limits } = inboxWith({ costMs });
    for (let turn = 0; turn < 100; turn++) {
      arrive(32);
      await nextTurn();
    }
    expect(limits.refusals.get('inboxBytes')).toBeGreaterThan(0);
    const poll = arrive(1, 2);
    const before = served.length;
    while (!served.includes(poll)) await nextTurn();
    expect(served.indexOf(poll) - before).toBeLessThan(2);
  });

  test('drops none of a flood from ever new addresses, if it can serve as fast as it reads', async () => {
    const { arrive, limits } = inboxWith();
    for (let turn = 0; turn < 100; turn++) {
      for (let i = 0; i < 32; i++) arrive(1, 1, `host ${turn} ${i}`);
      await nextTurn();
    }
    expect(limits.refusals).toEqual(new Map());
  });
});
