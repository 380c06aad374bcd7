import { describe, expect, test } from 'vitest';
import { CloseReason } from '../../../sdk/agentx/pdu.js';
import { settle } from '../../support/fake-clock.js';
import { answered, failed } from '../../support/memory-manager.js';
import { createRig } from '../../support/rig.js';
import { SILENCE } from '../../support/scripted-subagent.js';
import { BASE, column, integer } from '../../support/varbinds.js';

const [A, B, C, D] = [1, 2, 3, 4].map((n) => `${BASE}.${n}`);

describe('a subagent that closes its session while it is asked', () => {
  async function closeAmid(reason, type, items) {
    const { manager, serve } = await createRig();
    await serve([A, C], { data: [...column(A, 2), ...column(C, 2)] });
    const leaving = await serve(B, { data: column(B, 2) });
    leaving.script = { Get: SILENCE, GetNext: SILENCE, GetBulk: SILENCE, TestSet: SILENCE };
    const { replies } = manager.send(type, items, type === 'GetBulk' ? { index: 4 } : {});
    await settle();
    expect([leaving.held.length, replies]).toEqual([1, []]);
    await leaving.request('Close', { reason: CloseReason[reason] });
    await settle();
    return replies;
  }

  test.each([
    ['GetBulk', [A], [...column(A, 2), ...column(C, 2)]],
    ['GetNext', [`${A}.2`], column(C, 1)],
    ['Get', [`${A}.1`, `${B}.1`], [integer(`${A}.1`), [`${B}.1`, 'NoSuchObject']]],
  ])('to shut down leaves a %s to the regions that remain', async (type, names, expected) => {
    expect(await closeAmid('shutdown', type, names)).toEqual([answered(...expected)]);
  });

  test.each([
    ['shutdown', 'Set', [integer(`${B}.1`)]],
    ['parseError', 'GetBulk', [A]],
  ])('for the reason %s fails a %s', async (reason, type, items) => {
    expect(await closeAmid(reason, type, items)).toMatchObject([failed('genErr', 1)]);
  });
});

test('a GetBulk over several regions misses nothing when they change hands, as in the swap of a plugin', async () => {
  const { manager, serve } = await createRig();
  const data = [B, C, D].flatMap((table) => column(table, 2));
  const old = await serve([A, B, C, D], { data });
  old.script.GetBulk = () => (old.received.length === 2 ? SILENCE : undefined);
  const bulk = manager.send('GetBulk', [A], { index: data.length });
  await settle();
  await serve([A, B, C, D], { data, region: { priority: 1 } });
  old.held[0]();
  expect(await bulk.reply()).toEqual(answered(...data));
});
