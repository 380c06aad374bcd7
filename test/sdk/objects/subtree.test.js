import { expect, test } from 'vitest';
import { bareObjects, ROOT } from '../support/objects.js';

const TOP = `${ROOT}.1`;

function device(wrap = (value) => value, more = {}) {
  const values = new Map([TOP, `${TOP}.2`, `${TOP}.2.5`, `${ROOT}.2`].map((oid, value) => [oid, value]));
  const instance = (oid) => (values.has(oid) ? { oid, type: 'Integer32', value: values.get(oid) } : undefined);
  const rig = bareObjects();
  rig.objects.subtree(TOP, {
    get: (oid) => wrap(instance(oid)),
    next: (oid) => wrap(instance([...values.keys()].find((other) => other > oid))),
    set: ({ oid, value }) => values.set(oid, value),
    ...more,
  });
  return { ...rig, values };
}

test.each([
  ['synchronous', undefined],
  ['async', async (value) => value],
])('a %s subtree is read from its root, within itself and the range', async (_kind, wrap) => {
  const { read } = device(wrap);
  const all = ['.1 = 0', '.1.2 = 1', '.1.2.5 = 2', '.1.2.5 = EndOfMibView'];
  expect(await read('GetBulk', [ROOT], { maxRepetitions: 9 })).toEqual(all);
  expect(await read('GetNext', [`${TOP}.2`], { include: true })).toEqual(['.1.2 = 1']);
  expect(await read('GetNext', [`${TOP}.2`], { end: `${TOP}.2.5` })).toEqual(['.1.2 = EndOfMibView']);
  expect(await read('Get', [`${TOP}.2`, `${TOP}.3`])).toEqual(['.1.2 = 1', '.1.3 = NoSuchInstance']);
});

test('a "next" that does not advance fails the request', async () => {
  const { read, logged } = device(undefined, { next: (oid) => ({ oid, type: 'Integer32', value: 0 }) });
  expect(await read('GetNext', [TOP])).toBe('genErr at 1');
  expect(logged).toEqual([`error: cannot read ${TOP}: "next" returned ${TOP}, which does not follow ${TOP}`]);
});

test.each([
  ['.2', [], 1],
  ['.3', 'undoFailed at 1', 9],
])('the default undo of %s needs an earlier value', async (end, outcome, left) => {
  const { test, phase, values } = device();
  await test({ [TOP + end]: 9 });
  await phase('CommitSet');
  expect(values.get(TOP + end)).toBe(9);
  expect([await phase('UndoSet'), values.get(TOP + end)]).toEqual([outcome, left]);
});

test('without "set" it is not writable', async () => {
  expect(await device(undefined, { set: undefined }).test({ [TOP]: 1 })).toBe('notWritable at 1');
});
