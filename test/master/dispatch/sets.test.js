import { describe, expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../../master/limits.js';
import { elapse, settle, timed } from '../../support/fake-clock.js';
import { answered, failed } from '../../support/memory-manager.js';
import { createRig } from '../../support/rig.js';
import { refuseWith, SILENCE } from '../../support/scripted-subagent.js';
import { BASE, fromWire, integer } from '../../support/varbinds.js';

const [A1, A2, B1, B2] = ['1.1', '1.2', '2.1', '2.2'].map((tail) => integer(`${BASE}.${tail}`));
const COMMITTED = ['TestSet', 'CommitSet', 'CleanupSet'];
const REFUSED = ['TestSet', 'CleanupSet'];
const UNDONE = ['TestSet', 'CommitSet', 'UndoSet'];

async function twoSubagents(options) {
  const rig = await createRig();
  const a = await rig.serve(`${BASE}.1`, { data: [A1], ...options });
  const b = await rig.serve(`${BASE}.2`, { library: 'net-snmp', bigEndian: true, data: [B1], ...options });
  return { ...rig, a, b };
}

describe('the phases', () => {
  test('give each session all of its varbinds at once, under one transaction ID', async () => {
    const { manager, a, b } = await twoSubagents();
    expect(await manager.set(A1, B1, A2)).toEqual(answered(A1, B1, A2));
    expect([a.types, b.types]).toEqual([COMMITTED, COMMITTED]);
    expect([a, b].map(({ received }) => received[0].varbinds.map(fromWire))).toEqual([[A1, A2], [B1]]);
    expect([...a.received, ...b.received].map(({ transactionId }) => transactionId)).toEqual([1, 1, 1, 1, 1, 1]);
  });

  const commitFailed = refuseWith('commitFailed', 2);
  test.each([
    ['a failed test', {}, { TestSet: refuseWith('wrongValue', 2) }, failed('wrongValue', 4), REFUSED],
    [
      'two failed tests',
      { TestSet: refuseWith('wrongType', 2) },
      { TestSet: refuseWith('noCreation', 1) },
      failed('noCreation', 2),
      REFUSED,
    ],
    ['an AgentX error without an index', {}, { TestSet: refuseWith('processingError') }, failed('genErr', 2), REFUSED],
    ['a test that times out', {}, { TestSet: SILENCE }, failed('genErr', 2), REFUSED],
    ['a failed commit', { CommitSet: commitFailed }, {}, failed('commitFailed', 3), UNDONE],
    ['a commit that times out', {}, { CommitSet: SILENCE }, failed('genErr', 2), UNDONE],
    [
      'a failed undo',
      { CommitSet: commitFailed },
      { UndoSet: refuseWith('undoFailed', 1) },
      failed('undoFailed', 0),
      UNDONE,
    ],
    [
      'another error in an undo',
      { CommitSet: commitFailed },
      { UndoSet: refuseWith('parseError', 2) },
      failed('undoFailed', 0),
      UNDONE,
    ],
    ['an undo that times out', { CommitSet: commitFailed }, { UndoSet: SILENCE }, failed('undoFailed', 0), UNDONE],
    ['a commit that says undoFailed', { CommitSet: refuseWith('undoFailed', 1) }, {}, failed('undoFailed', 0), UNDONE],
  ])('end properly after %s', async (_, scriptOfA, scriptOfB, expected, phases) => {
    const { manager, a, b } = await twoSubagents();
    [a.script, b.script] = [scriptOfA, scriptOfB];
    expect(await manager.set(A1, B1, A2, B2)).toEqual({ ...expected, varbinds: [A1, B1, A2, B2] });
    expect([a.types, b.types]).toEqual([phases, phases]);
    [a.script, b.script] = [{}, {}];
    expect(await manager.set(A1, B1)).toEqual(answered(A1, B1));
  });

  test.each([
    ['TestSet', failed('genErr', 2), REFUSED],
    ['CommitSet', failed('undoFailed', 0), UNDONE],
  ])('end properly when a subagent is lost in %s', async (phase, expected, phases) => {
    const { manager, a, b } = await twoSubagents();
    b.script[phase] = () => b.connection.close();
    expect(await manager.set(A1, B1)).toMatchObject(expected);
    expect(a.types).toEqual(phases);
  });

  test('commit nothing when a subagent is lost after its test, while another is still testing', async () => {
    const { manager, a, b } = await twoSubagents();
    a.script.TestSet = SILENCE;
    const set = manager.send('Set', [A1, B1]);
    await settle();
    b.connection.close();
    await settle();
    a.held[0]();
    expect(await set.reply()).toMatchObject(failed('genErr', 2));
    expect(a.types).toEqual(REFUSED);
  });

  test.each([
    ['notWritable', integer(`${BASE}.3.0`)],
    ['wrongType', [A2[0], 'NoSuchObject']],
    ['wrongLength', [A2[0], 'IpAddress', 'abcde']],
  ])('do not begin for what is %s in any subagent', async (status, varbind) => {
    const { manager, a } = await twoSubagents();
    expect(await manager.set(A1, varbind)).toMatchObject(failed(status, 2));
    expect(a.types).toEqual([]);
  });

  test("undo the master's own objects too", async () => {
    const { manager, a } = await twoSubagents();
    a.script.CommitSet = refuseWith('commitFailed', 1);
    expect(await manager.set(['1.3.6.1.2.1.1.6.0', 'OctetString', 'attic'], A1)).toMatchObject(
      failed('commitFailed', 2),
    );
    expect(await manager.values('1.3.6.1.2.1.1.6.0')).toEqual(['']);
  });

  test('are finished by a shutdown, which takes nothing new', async () => {
    const { manager, engine, a } = await twoSubagents();
    a.script.CommitSet = SILENCE;
    const set = manager.send('Set', [A1]);
    await settle();
    const stopped = engine.stop().then(() => set.replies.length);
    const late = manager.send('Set', [B1]);
    a.held[0]();
    expect(await stopped).toBe(1);
    await settle();
    expect([a.types, late.replies]).toEqual([COMMITTED, []]);
  });
});

describe('sets at the same time', () => {
  test('never interleave in a session, and do not deadlock in opposite orders', async () => {
    const { manager, a, b } = await twoSubagents();
    const sets = [[A1, B1], [B1, A1], [A1], [B1], [B1, A1]].map((varbinds) => manager.send('Set', varbinds));
    await settle();
    expect(sets.map(({ replies }) => replies[0].status)).toEqual(Array(5).fill('noError'));
    expect([a.types, b.types]).toEqual(Array(2).fill(Array(4).fill(COMMITTED).flat()));
  });

  test('behind a dead subagent hold up neither reads nor the sets of others', async () => {
    const { manager, b } = await twoSubagents();
    b.script.TestSet = SILENCE;
    manager.send('Set', [B1]);
    manager.send('Set', [A1, B1]);
    expect(await timed(() => manager.set(A1))).toMatchObject({ status: 'noError', took: 0 });
    expect(await timed(() => manager.get(A1[0], B1[0]))).toMatchObject({ status: 'noError', took: 0 });
  });

  test('cannot starve one that needs two sessions by taking them in turns', async () => {
    const { manager, a, b } = await twoSubagents();
    a.script.TestSet = b.script.TestSet = ({ varbinds }) =>
      fromWire(varbinds[0])[0].endsWith('.1') ? SILENCE : undefined;
    manager.send('Set', [A1]);
    const both = manager.send('Set', [A2, B2]);
    for (const [next, finishing] of [
      [B1, a],
      [A1, b],
    ]) {
      manager.send('Set', [next]);
      await settle();
      finishing.held.shift()();
      await settle();
    }
    expect(both.replies).toEqual([answered(A2, B2)]);
  });

  test('go to whoever has the region when their turn comes', async () => {
    const { manager, serve, a } = await twoSubagents();
    a.script.TestSet = SILENCE;
    manager.send('Set', [A1]);
    const waiting = manager.send('Set', [A2]);
    const usurper = await serve(A2[0]);
    await settle();
    a.held[0]();
    expect(await waiting.reply()).toEqual(answered(A2));
    expect([a.types, usurper.types]).toEqual([COMMITTED, COMMITTED]);
  });

  test('are refused when too many wait, or after 30 s', async () => {
    const { manager, a } = await twoSubagents({ timeout: 60 });
    a.script.TestSet = SILENCE;
    const sets = Array.from({ length: 1 + DEFAULT_LIMITS.waitingSets }, () => manager.send('Set', [A1]));
    expect(await timed(() => manager.set(A1))).toMatchObject({ ...failed('resourceUnavailable', 1), took: 0 });
    expect(await timed(sets.at(-1).reply)).toMatchObject({ ...failed('resourceUnavailable', 1), took: 30_000 });
    expect(a.types).toEqual(['TestSet']);
  });
});

describe('a retransmission', () => {
  test('during the set is left to its reply', async () => {
    const { manager, a } = await twoSubagents();
    a.script.CommitSet = SILENCE;
    const set = manager.send('Set', [A1]);
    await elapse(1000);
    set.resend();
    a.held[0]();
    await settle();
    expect([set.replies, a.types]).toEqual([[answered(A1)], COMMITTED]);
  });

  test.each([
    [undefined, answered(A1), COMMITTED],
    [refuseWith('wrongValue', 1), { ...failed('wrongValue', 1), varbinds: [A1] }, REFUSED],
  ])('after the set gets the same reply for a minute (%#)', async (verdict, reply, phases) => {
    const { manager, a } = await twoSubagents();
    a.script.TestSet = verdict;
    const set = manager.send('Set', [A1]);
    await elapse(59_999);
    set.resend();
    await elapse(1);
    expect([set.replies, a.types]).toEqual([[reply, reply], phases]);
    set.resend();
    await settle();
    expect(a.types).toEqual([...phases, ...phases]);
  });

  test('is not confused with another set under the same request ID', async () => {
    const { managerWith, a } = await twoSubagents();
    for (const [options, varbind] of [
      [{}, A1],
      [{ port: 1 }, A1],
      [{ address: '127.0.0.2' }, A1],
      [{}, integer(A1[0], 2)],
    ]) {
      await managerWith(options).set(varbind);
    }
    expect(a.types).toEqual(Array(4).fill(COMMITTED).flat());
  });

  test('is still known after a flood of sets that a view refuses', async () => {
    const { manager, managerWith, a } = await twoSubagents();
    const set = manager.send('Set', [A1]);
    const reader = managerWith({ community: 'public' });
    await settle();
    for (let i = 0; i < 16_400; i++) reader.send('Set', [A1]);
    await settle();
    set.resend();
    await settle();
    expect(a.types).toEqual(COMMITTED);
  });
});

describe('CleanupSet', () => {
  async function afterTwoSets(sharesFate) {
    const { manager, serve } = await createRig();
    const subagent = await serve(BASE, { data: [integer(`${BASE}.1.0`)] });
    subagent.connection.sharesFate = sharesFate;
    const cleanups = () => subagent.received.filter(({ type }) => type === 'CleanupSet').length;
    const counts = [];
    for (const value of [1, 2]) {
      await manager.set(integer(`${BASE}.1.0`, value));
      counts.push(cleanups());
    }
    return { manager, subagent, cleanups, counts };
  }

  test('has left before the reply, if the subagent can outlive the master', async () => {
    expect((await afterTwoSets(false)).counts).toEqual([1, 2]);
  });

  test('for a worker in a burst of sets leaves ahead of the next request', async () => {
    const { manager, subagent, counts } = await afterTwoSets(true);
    expect(counts).toEqual([1, 1]);
    await manager.get(`${BASE}.1.0`);
    expect(subagent.received.slice(-2).map(({ type }) => type)).toEqual(['CleanupSet', 'Get']);
  });

  test('for a worker leaves by itself within 3 ms, or before the session closes', async () => {
    const waiting = await afterTwoSets(true);
    await elapse(4);
    expect(waiting.cleanups()).toBe(2);
    const closing = await afterTwoSets(true);
    await closing.subagent.request('Close', { reason: 5 });
    expect(closing.cleanups()).toBe(2);
  });
});
