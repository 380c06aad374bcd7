import { describe, expect, test, vi } from 'vitest';
import { BY_ID, ROOT, serve, useFakeClock } from '../support/objects.js';

const VALUE = `${ROOT}.1.0`;
const columns = { n: { id: 2, type: 'Integer32' } };
const scalar = (declaration, settings) => serve((agent) => void agent.scalar(`${ROOT}.1`, declaration), settings);
const table = (source) => serve((agent) => void agent.table(`${ROOT}.1`, { index: BY_ID, columns, ...source }));

test('values go in and come out as the callbacks see them', async () => {
  let mode = 'off';
  const set = (value) => {
    mode = value;
  };
  const agent = await scalar({ type: 'Integer32', enum: { off: 1, auto: 2 }, get: () => mode, set });
  await agent.set({ [VALUE]: 'auto' });
  expect([await agent.walk(), await agent.walk(VALUE), await agent.get(`${ROOT}.2.0`)]).toEqual([
    { [VALUE]: 'auto' },
    { [VALUE]: 'auto' },
    undefined,
  ]);
  await expect(agent.set({ [VALUE]: 3 })).rejects.toMatchObject({ status: 'wrongValue', blame: VALUE });
  await expect(agent.set({ [VALUE]: { type: 'Gauge32', value: 1 } })).rejects.toMatchObject({ status: 'wrongType' });
});

test("failures reject with the subagent's own words", async () => {
  const fail = () => Promise.reject(new Error('offline'));
  const get = vi.fn(() => 1).mockImplementationOnce(fail);
  const agent = await scalar({ type: 'Integer32', get, set: fail });
  await expect(agent.get(VALUE)).rejects.toThrow(`cannot read ${ROOT}.1: offline`);
  await expect(agent.set({ [VALUE]: 1 })).rejects.toThrow(`commitFailed: "set" of ${ROOT}.1 failed: offline`);
});

test('concurrent sets take turns, and each resolves after its cleanup', async () => {
  const trace = [];
  const phase = (name) => async (value) => trace.push(`${name} ${await value}`);
  const agent = await scalar({ type: 'Integer32', get: () => 0, set: phase('set'), cleanup: phase('cleanup') });
  await Promise.all([agent.set({ [VALUE]: 1 }), agent.set({ [VALUE]: 2 })]);
  expect(trace).toEqual(['set 1', 'cleanup 1', 'set 2', 'cleanup 2']);
});

test('options, the context, notifications, logs and the clean-up work, under a fake clock too', async () => {
  useFakeClock();
  const cleanup = vi.fn();
  const depth = { oid: VALUE, type: 'Gauge32', value: 7 };
  const setup = async (agent) => {
    for (const context of ['', 'ups'])
      agent.scalar(`${ROOT}.1`, { type: 'DisplayString', context, get: () => context });
    agent.log.info(agent.options.greeting);
    await agent.notify('1.3.9', [depth]);
    return cleanup;
  };
  const agent = await serve(setup, { options: { greeting: 'hello' }, context: 'ups' });
  expect(await agent.get(VALUE)).toBe('ups');
  expect(agent.notifications).toEqual([{ oid: '1.3.9', varbinds: [depth] }]);
  expect(agent.logs).toEqual([{ level: 'info', message: 'hello' }]);
  await agent.close();
  expect(cleanup).toHaveBeenCalledTimes(1);
  await expect(agent.get(VALUE)).rejects.toThrow('the subagent was closed');
});

test('shared rows get indexes that are free', async () => {
  const agent = await serve((agent) => {
    const shared = agent.sharedTable(`${ROOT}.1`, { index: BY_ID, columns });
    shared.addRow({ id: 1, n: 10 });
    shared.addRow({ n: 20 });
  });
  expect(await agent.walk()).toEqual({ [`${ROOT}.1.1.2.1`]: 10, [`${ROOT}.1.1.2.2`]: 20 });
});

describe('checkConformance', () => {
  test('finds no fault with neighbouring subtrees whose roots are instances', async () => {
    const agent = await serve((sdk) => {
      for (const oid of [`${ROOT}.1`, `${ROOT}.2`]) {
        const get = (asked) => (asked === oid ? { type: 'Integer32', value: 1 } : undefined);
        sdk.subtree(oid, { get, next: () => undefined });
      }
    });
    expect((await agent.checkConformance()).instances).toBe(2);
  });

  const rows = Array.from({ length: 20 }, (_, i) => ({ id: i + 1, n: i }));
  const from = (id = 0) => rows.filter((row) => row.id >= id);
  const [FIRST, SECOND] = [1, 2].map((n) => `${ROOT}.1.${n}`);
  const subtree = (get, next = (oid) => [FIRST, SECOND].find((other) => other > oid)) =>
    serve((agent) => {
      agent.subtree(`${ROOT}.1`, {
        get: (oid) => ([FIRST, SECOND].includes(oid) ? get : undefined),
        next: (oid) => next(oid) && { oid: next(oid), type: 'Integer32', value: 1 },
      });
    });

  test('passes a sound table whose values keep changing, up to its limit', async () => {
    let n = 0;
    const agent = await table({ cursor: ({ id }) => from(id).map((row) => ({ ...row, n: n++ })) });
    expect(await agent.checkConformance({ slow: 60_000 })).toEqual({ instances: 20, slow: [] });
    expect((await agent.checkConformance({ limit: 9 })).instances).toBe(9);
  });

  test.each([
    ['a cursor that starts too late', () => table({ cursor: ({ id = 0 }) => from(id + 1) }), 'but Get does not'],
    [
      'a cursor that stops short when it is asked for many rows',
      () => table({ cursor: ({ id }, limit) => (limit > 40 && id > 3 ? [] : from(id).slice(0, 4)) }),
      'but GetBulk does not',
    ],
    ['a repeated index', () => table({ rows: () => [...rows, rows[0]] }), 'another row has the index 1'],
    ['a bad value', () => table({ rows: () => [{ id: 1, n: 0.5 }] }), 'column "n" of row 1'],
    ['a different value', () => subtree({ type: 'Integer32', value: 2 }), `give ${FIRST} different values`],
    ['a different type', () => subtree({ type: 'Gauge32', value: 1 }), `give ${FIRST} different types`],
    [
      'a "next" that knows only the names of a walk',
      () => subtree({ type: 'Integer32', value: 1 }, (oid) => ({ [`${ROOT}.1`]: FIRST, [FIRST]: SECOND })[oid]),
      `${SECOND} follows ${FIRST}.1, but GetNext gives nothing`,
    ],
    ['a fault in another context', () => scalar({ type: 'Integer32', context: 'ups', get: () => 'x' }), 'cannot read'],
  ])('finds %s', async (_fault, start, finding) => {
    await expect((await start()).checkConformance()).rejects.toThrow(finding);
  });

  test('reports a slow callback', async () => {
    useFakeClock();
    const agent = await scalar({ type: 'Integer32', name: 'sensor', get: () => vi.advanceTimersByTime(150) && 1 });
    expect((await agent.checkConformance()).slow).toEqual([{ object: `${ROOT}.1 (sensor)`, milliseconds: 150 }]);
  });
});
