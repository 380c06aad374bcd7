import { expect, onTestFinished, test, vi } from 'vitest';
import { IndexAllocator } from '../../../master/registry/index-allocator.js';
import { PduType } from '../../../sdk/agentx/pdu.js';
import { IndexClaim } from '../../../sdk/session/index-reservation.js';
import { ValueType } from '../../../sdk/smi/varbind.js';

const NAME = [1, 3, 6, 1, 2, 1, 2, 2, 1, 1];

function createMaster() {
  const indexes = new IndexAllocator();
  const ask = vi.fn(async (pdu) => indexes[pdu.type === PduType.IndexAllocate ? 'allocate' : 'deallocate']('us', pdu));
  const varbinds = [{ name: NAME, type: ValueType.Integer, value: 0 }];
  const giveOther = () => indexes.allocate('other', { context: '', choice: 'any', varbinds }).varbinds[0].value;
  return { indexes, ask, giveOther };
}

function claimOf(count) {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const warn = vi.fn();
  const claim = new IndexClaim(NAME, '', { warn });
  for (let value = 1; value <= count; value++) claim.want(value, true);
  return { claim, warn };
}

test('values are reserved in batches, with each new master, until they are given back', async () => {
  const { claim } = claimOf(1200);
  const masters = [createMaster(), createMaster()];
  for (const master of masters) {
    await claim.acquire(master);
    expect([master.ask.mock.calls.length, master.giveOther()]).toEqual([3, 1201]);
  }
  claim.want(7, false);
  await vi.advanceTimersByTimeAsync(0);
  expect(masters[1].giveOther()).toBe(7);
  await claim.release();
  expect(masters[1].giveOther()).toBe(1);
});

test("another's value costs only itself, is logged once, and is reserved when it comes free", async () => {
  const { claim, warn } = claimOf(9);
  const master = createMaster();
  master.giveOther();
  await claim.acquire(master);
  await vi.advanceTimersByTimeAsync(4000);
  expect([[...claim.taken], master.giveOther(), warn.mock.calls.length]).toEqual([[1], 10, 1]);
  master.indexes.releaseAll('other');
  await vi.advanceTimersByTimeAsync(2000);
  expect([claim.taken.size, master.giveOther()]).toEqual([0, 10]);
});
