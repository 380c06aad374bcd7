import { describe, expect, test, vi } from 'vitest';
import { SnmpError } from '../../../sdk/index.js';
import {
  BY_ID,
  bareObjects,
  deferred,
  never,
  nextTurn,
  ROOT,
  serve,
  statusOf,
  useFakeClock,
} from '../support/objects.js';

const [A, B, C] = [1, 2, 3].map((n) => `${ROOT}.${n}.0`);
const OK = [];
const throwing = (error) => () => {
  throw error;
};

/** Scalars a, b and c that trace their phases. `extra` holds what a phase does besides, as `{ 'set b': fn }`. */
function traced(extra = {}) {
  const rig = bareObjects();
  const trace = [];
  const handles = ['a', 'b', 'c'].map((name, i) => {
    const phases = ['test', 'set', 'undo', 'cleanup'].map((phase) => [
      phase,
      (value, call) => {
        trace.push(`${phase} ${name} ${value}`);
        return extra[`${phase} ${name}`]?.(call);
      },
    ]);
    return rig.objects.scalar(`${ROOT}.${i + 1}`, { type: 'Integer32', get: () => 0, ...Object.fromEntries(phases) });
  });
  const steps = async () => {
    await rig.objects.responder.idle();
    await nextTurn();
    return trace.splice(0).join(', ');
  };
  return { ...rig, handles, steps };
}

describe('the phases', () => {
  test('run in the order of the varbinds', async () => {
    const { test, phase, steps } = traced();
    expect([await test({ [B]: 2, [A]: 1 }), await phase('CommitSet')]).toEqual([OK, OK]);
    await phase('CleanupSet');
    expect(await steps()).toBe('test b 2, test a 1, set b 2, set a 1, cleanup b 2, cleanup a 1');
  });

  test('a refused test is cleaned up as far as it passed, and cannot be committed', async () => {
    const { test, phase, steps, logged } = traced({ 'test b': throwing(new SnmpError('resourceUnavailable')) });
    expect(await test({ [A]: 1, [B]: 2, [C]: 3 })).toBe('resourceUnavailable at 2');
    expect(await phase('CommitSet')).toBe('commitFailed at 1');
    await phase('CleanupSet');
    expect([await steps(), logged]).toEqual(['test a 1, test b 2, cleanup a 1', []]);
  });

  test.each([new Error('oops'), new SnmpError('tooBig', { message: 'oops' })])(
    '%o in a test is genErr',
    async (error) => {
      const { test, logged } = traced({ 'test a': throwing(error) });
      expect([await test({ [A]: 1 }), logged]).toEqual(['genErr at 1', [`error: "test" of ${ROOT}.1 failed: oops`]]);
    },
  );

  test('a refusal whose blame is no string blames the varbind of its object, and sets go on', async () => {
    const { test } = traced({ 'test b': throwing(new SnmpError('wrongValue', { blame: 2 })) });
    expect([await test({ [A]: 1, [B]: 2 }), await test({ [A]: 1 }, 2)]).toEqual(['wrongValue at 2', OK]);
  });

  test('a test that returns a lazy query has it run once, also if it fails', async () => {
    const then = vi.fn((resolve) => resolve()).mockImplementationOnce((_, reject) => reject(new SnmpError('noAccess')));
    const { test, steps } = traced({ 'test a': () => ({ then }) });
    expect([await test({ [A]: 1 }), await steps(), then.mock.calls.length]).toEqual(['noAccess at 1', 'test a 1', 1]);
  });

  test('undo takes back, last first, the commits that returned, and goes on after a failure', async () => {
    const { test, phase, steps } = traced({ 'set c': throwing(new Error()), 'undo b': throwing(new Error()) });
    await test({ [A]: 1, [B]: 2, [C]: 3 });
    expect(await phase('CommitSet')).toBe('commitFailed at 3');
    await steps();
    expect(await phase('UndoSet')).toBe('undoFailed at 2');
    expect(await steps()).toBe('undo b 0, undo a 0, cleanup a 1, cleanup b 2, cleanup c 3');
  });

  test('of an unknown set fail with an index', async () => {
    const { test, phase } = traced();
    await test({ [A]: 1 }, 1);
    expect([await phase('CommitSet', 2), await phase('UndoSet', 2)]).toEqual(['commitFailed at 1', 'undoFailed at 1']);
  });

  test('a new set ends one that the master forgot', async () => {
    const { test, steps } = traced();
    await test({ [A]: 1 }, 1);
    await test({ [B]: 2 }, 2);
    expect(await steps()).toBe('test a 1, cleanup a 1, test b 2');
  });
});

describe('a callback that outlasts its timeout', () => {
  async function elapsed(ms, answer) {
    await vi.advanceTimersByTimeAsync(ms);
    return answer;
  }
  async function stuckCommit(commit) {
    useFakeClock();
    const rig = traced({ 'set b': commit });
    await rig.test({ [A]: 1, [B]: 2 });
    expect(await elapsed(4800, rig.phase('CommitSet'))).toBe('commitFailed at 2');
    await rig.steps();
    return rig;
  }

  test('in a commit is undone once it has returned', async () => {
    const late = deferred();
    const { phase, steps } = await stuckCommit(() => late.promise);
    const undone = phase('UndoSet');
    await vi.advanceTimersByTimeAsync(1000);
    late.resolve();
    expect([await undone, await steps()]).toEqual([OK, 'undo b 0, undo a 0, cleanup a 1, cleanup b 2']);
  });

  test('in a commit that never returns blocks neither the other undos nor the next set', async () => {
    const { test, phase, steps } = await stuckCommit(never);
    expect(await elapsed(4800, phase('UndoSet'))).toBe('undoFailed at 2');
    expect(await test({ [C]: 3 }, 2)).toEqual(OK);
    expect(await steps()).toBe('undo a 0, cleanup a 1, cleanup b 2, test c 3');
  });

  test('in an undo leaves the next undo a signal that is not aborted', async () => {
    useFakeClock();
    const aborted = [];
    const { test, phase } = traced({ 'undo b': never, 'undo a': ({ signal }) => aborted.push(signal.aborted) });
    await test({ [A]: 1, [B]: 2 });
    await phase('CommitSet');
    expect([await elapsed(4800, phase('UndoSet')), aborted]).toEqual(['undoFailed at 2', [false]]);
  });

  test.each([
    ['test', (rig) => rig.test({ [A]: 1, [B]: 2 }), 'genErr at 2'],
    ['set', (rig) => rig.test({ [A]: 1, [B]: 2 }).then(() => rig.phase('CommitSet')), 'commitFailed at 2'],
  ])('in a %s has only the time that a blocking one before it has left', async (phase, run, expected) => {
    useFakeClock();
    const answered = vi.fn();
    run(traced({ [`${phase} a`]: () => void vi.advanceTimersByTime(3000), [`${phase} b`]: never })).then(answered);
    await nextTurn();
    await vi.advanceTimersByTimeAsync(1800);
    expect(answered.mock.calls).toEqual([[expected]]);
  });

  test('is none while the master still waits for a synchronous one with a longer timeout', async () => {
    useFakeClock();
    const slow = () => new Promise((resolve) => setTimeout(resolve, 4000));
    const { objects, test } = traced({ 'test a': slow, 'test b': slow });
    objects.scalar(`${ROOT}.4`, { type: 'Integer32', timeout: 30, get: () => 0, set() {} });
    expect(await elapsed(8000, test({ [A]: 1, [B]: 2, [`${ROOT}.4.0`]: 4 }))).toEqual(OK);
  });

  test('in a test is cleaned up if it passes after all', async () => {
    useFakeClock();
    const late = deferred();
    const { test, phase, steps } = traced({ 'test a': () => late.promise });
    expect(await elapsed(4800, test({ [A]: 1 }))).toBe('genErr at 1');
    await phase('CleanupSet');
    expect(await steps()).toBe('test a 1');
    late.resolve();
    expect(await steps()).toBe('cleanup a 1');
  });
});

test('the hook sees all varbinds after the tests, may blame one, and can be disposed', async () => {
  const { objects, handles, test, steps } = traced();
  const seen = [];
  const hook = objects.testSet((set) => {
    seen.push(set.varbinds, handles.map(set.value));
    throw new SnmpError('inconsistentValue', { blame: B });
  });
  expect(await test({ [A]: 1, [B]: 2 })).toBe('inconsistentValue at 2');
  expect(await steps()).toBe('test a 1, test b 2');
  expect(seen).toEqual([
    [
      { oid: A, value: 1 },
      { oid: B, value: 2 },
    ],
    [1, 2, undefined],
  ]);
  hook.dispose();
  expect(await test({ [A]: 1 }, 2)).toEqual(OK);
});

test.each([
  ['.9.0', 'x', 'notWritable'],
  ['.2.0', 'x', 'notWritable'],
  ['.1.1', 5, 'wrongType'],
  ['.1.1', 'long', 'wrongLength'],
  ['.1.1', Uint8Array.of(0xff), 'wrongValue'],
  ['.1.1', 'x', 'noCreation'],
  ['.3.1.3.1', 'x', 'notWritable'],
  ['.3.1.2.9', 'x', 'wrongType'],
  ['.3.1.2.9', 1, 'noCreation'],
])('RFC 3416 4.2.5: a set of %s to %o is %s', async (end, value, status) => {
  const agent = await serve((agent) => {
    agent.scalar(`${ROOT}.1`, { type: 'DisplayString', size: [0, 2], get: () => '', set() {} });
    agent.scalar(`${ROOT}.2`, { type: 'Integer32', get: () => 1 });
    const columns = { n: { id: 2, type: 'Integer32', writable: true }, fixed: { id: 3, type: 'Integer32' } };
    agent.table(`${ROOT}.3`, { index: BY_ID, columns, rows: () => [{ id: 1 }], set() {} });
  });
  await expect(agent.set({ [A]: 'ok', [ROOT + end]: value })).rejects.toMatchObject({ status, blame: ROOT + end });
});

test('the default undo restores a value that "set" overwrote in place', async () => {
  const bytes = Buffer.from('old');
  const agent = await serve((agent) => {
    agent.scalar(`${ROOT}.1`, { type: 'OctetString', get: () => bytes, set: (value) => bytes.set(value) });
  });
  await agent.set({ [A]: 'new' }, { rollBack: true });
  expect(bytes.toString()).toBe('old');
});

test('TestAndIncr takes only its present value, and wraps', async () => {
  let serial = 2 ** 31 - 1;
  const agent = await serve((agent) => {
    agent.scalar(`${ROOT}.1`, { type: 'TestAndIncr', get: () => serial, set: (value) => (serial = value) });
  });
  const attempt = async (value, options) => [await statusOf(agent.set({ [A]: value }, options)), serial];
  expect(await attempt(serial)).toEqual(['noError', 0]);
  expect(await attempt(1)).toEqual(['inconsistentValue', 0]);
  expect(await attempt(0, { rollBack: true })).toEqual(['noError', 0]);
  expect(await attempt(0)).toEqual(['noError', 1]);
});

test('a table gets one "set" for each row, judged by fresh rows and visible at once', async () => {
  let rows = [{ id: 1, x: 0 }];
  const set = vi.fn((row, changes) => {
    rows = rows.map((other) => (other.id === row.id ? { ...other, ...changes } : other));
  });
  const columns = { x: { id: 2, type: 'Integer32', writable: true }, y: { id: 3, type: 'Integer32', writable: true } };
  const agent = await serve((agent) => {
    agent.table(`${ROOT}.1`, { index: BY_ID, columns, rows: () => rows, maxAge: Number.POSITIVE_INFINITY, set });
  });
  await agent.walk();
  rows = [...rows, { id: 2 }];
  const cells = { [`${ROOT}.1.1.2.1`]: 1, [`${ROOT}.1.1.2.2`]: 2, [`${ROOT}.1.1.3.1`]: 3 };
  await agent.set(cells);
  expect(set.mock.calls.map(([, changes]) => changes)).toEqual([{ x: 1, y: 3 }, { x: 2 }]);
  expect(await agent.walk()).toEqual(cells);
});
