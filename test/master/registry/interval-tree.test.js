import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exactly, firstLowAbove, inserted, overlapping, removed } from '../../../master/registry/interval-tree.js';

const interval = fc.tuple(fc.nat(20), fc.nat(5)).map(([low, width]) => [low, low + width]);

function checkedHeight(node) {
  if (!node) return 0;
  const [left, right] = [checkedHeight(node.left), checkedHeight(node.right)];
  if (Math.abs(left - right) > 1) throw new Error(`the tree leans at ${node.low}-${node.high}`);
  return 1 + Math.max(left, right);
}

test('after any insertions and removals it is balanced and answers as a list does', () => {
  const steps = fc.array(fc.tuple(interval, interval), { maxLength: 120, size: 'max' });
  fc.assert(
    fc.property(steps, (pairs) => {
      const list = new Map();
      let tree;
      for (const [toggled, [low, high]] of pairs) {
        const key = String(toggled);
        if (list.delete(key)) tree = removed(tree, ...toggled);
        else {
          list.set(key, toggled);
          tree = inserted(tree, ...toggled, key);
        }
        checkedHeight(tree);
        const sorted = [...list.values()].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
        const found = [];
        overlapping(tree, low, high, found);
        expect([found.map(({ value }) => value), exactly(tree, low, high), firstLowAbove(tree, low)]).toEqual([
          sorted.filter(([from, to]) => from <= high && to >= low).map(String),
          list.get(`${low},${high}`)?.join(),
          sorted.find(([from]) => from > low)?.[0] ?? Number.POSITIVE_INFINITY,
        ]);
      }
    }),
  );
});

test('rising insertions, as rows make them, give a tree of the least height', () => {
  let tree;
  for (let i = 1; i < 2 ** 14; i++) tree = inserted(tree, i, i, i);
  expect(checkedHeight(tree)).toBe(14);
});
