import { expect, test } from 'vitest';
import { defineSubagent } from '../../../sdk/index.js';
import { BY_ID, bareObjects } from '../support/objects.js';

const noop = () => {};
const scalar = { type: 'Integer32', get: noop };
const column = (more) => ({ columns: { n: { id: 2, type: 'Integer32', ...more } } });
const table = { index: BY_ID, ...column(), rows: noop };
const status = { columns: { status: { id: 2, type: 'RowStatus' } } };

test.each([
  ['scalar', undefined, 'the declaration must be an object'],
  ['scalar', { ...scalar, sett: noop }, '"sett" is unknown'],
  ['scalar', { type: 'Integer32' }, '"get" is missing'],
  ['scalar', { ...scalar, get: 7 }, '"get" must be a function'],
  ['scalar', { ...scalar, test: noop }, '"set" is missing'],
  ['scalar', { ...scalar, priority: 0 }, '"priority" must be'],
  ['scalar', { ...scalar, timeout: 5000 }, '"timeout" must be a whole number of seconds'],
  ['subtree', { get: noop }, '"get" and "next" are both needed'],
  ['subtree', { get: noop, next: noop, test: noop }, '"set" is missing'],
  ['table', { ...table, rows: undefined }, 'give either "rows" or "cursor"'],
  ['table', { ...table, refresh: 1, maxAge: 1 }, 'give only one of'],
  ['table', { ...table, refresh: 0 }, '"refresh" must be a number of milliseconds'],
  ['table', { ...table, columns: {} }, '"columns" needs at least one column'],
  ['table', { ...table, ...column({ id: 0 }) }, 'column "n": "id" must be'],
  ['table', { ...table, ...column({ writeable: true }) }, 'column "n": "writeable" is unknown'],
  ['table', { ...table, ...column({ writable: 'no' }), set: noop }, 'column "n": "writable" must be'],
  ['table', { ...table, ...column({ writable: 'whileInactive' }), set: noop }, '"whileInactive" needs a column'],
  ['table', { ...table, ...column({ default: 'x' }) }, 'column "n": "default": expected an integer'],
  ['table', { ...table, ...column({ writable: true }) }, 'a column is writable, but "set" is missing'],
  ['table', { ...table, set: noop }, '"set" needs a column'],
  ['table', { ...table, create: noop, destroy: noop }, '"create" and "destroy" need a column of type RowStatus'],
  ['table', { ...table, ...status, create: noop }, '"create" and "destroy" undo each other'],
])('a wrong %s names itself: %# ', (kind, declaration, message) => {
  expect(() => bareObjects().objects[kind]('1.3.9', declaration)).toThrow(`${kind} 1.3.9: ${message}`);
});

test('objects may not overlap until one is disposed', () => {
  const { objects } = bareObjects();
  const first = objects.scalar('1.3.9', scalar);
  for (const oid of ['1.3', '1.3.9', '1.3.9.1']) expect(() => objects.scalar(oid, scalar)).toThrow('overlaps 1.3.9');
  first.dispose();
  objects.scalar('1.3.9', scalar);
  first.dispose();
  expect(objects.tree.all()).toHaveLength(1);
});

test('a disposed table cannot be augmented', () => {
  const handle = bareObjects().objects.table('1.3.9', table);
  handle.dispose();
  expect(() => handle.augment('1.3.10', column())).toThrow('table 1.3.10: 1.3.9 has been disposed');
});

test.each([
  [{ setup: noop }, '"name" is missing'],
  [{ name: 'a' }, '"setup" is missing'],
  [{ name: 'a', setup: noop, context: 1 }, '"context" must be a string'],
])('the subagent %j is refused', (subagent, message) => {
  expect(() => defineSubagent(subagent)).toThrow(`defineSubagent: ${message}`);
});
