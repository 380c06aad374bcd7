import fc from 'fast-check';
import { expect, test } from 'vitest';
import { View } from '../../../master/access/view.js';
import { compareOids, END_OF_TREE, MAX_SUBID } from '../../../sdk/smi/oid.js';
import { allNames, familiesBelow, naiveIsInView, smallOid } from '../../support/naive-models.js';
import { oid } from '../../support/varbinds.js';

// Six sub-identifiers, so that the wildcards straddle two bytes of the mask.
const ROOT = oid('1.3.6.1.4.1');
const NAMES = allNames(ROOT, 4, 4);
const family = (text, included, ...mask) => ({ subtree: oid(text), mask: Uint8Array.from(mask), included });

test('a view holds the names that RFC 3415 says, and a skip passes over only one kind', () => {
  fc.assert(
    fc.property(familiesBelow(ROOT), fc.array(smallOid(0, 4), { minLength: 4, maxLength: 4 }), (families, tails) => {
      const view = new View(families);
      expect(NAMES.filter((name) => view.contains(name) !== naiveIsInView(families, name))).toEqual([]);
      for (const from of tails.map((tail) => [...ROOT, ...tail])) {
        for (const [visible, to] of [
          [false, view.skipHidden(from)],
          [true, view.skipVisible(from)],
        ]) {
          const passed = NAMES.filter((name) => compareOids(name, from) >= 0 && compareOids(name, to) < 0);
          expect(passed.filter((name) => view.contains(name) !== visible)).toEqual([]);
          expect(Math.sign(compareOids(to, from))).toBe(view.contains(from) === visible ? 1 : 0);
          if (!view.hasWildcards && to !== END_OF_TREE) expect(view.contains(to)).toBe(!visible);
        }
      }
    }),
  );
});

test('a mask picks one row of a table', () => {
  const view = new View([family('1.3.6.1.2.1.2.2.1.0.7', true, 0xff, 0xa0)]);
  expect(view.contains(oid('1.3.6.1.2.1.2.2.1.5.7'))).toBe(true);
  expect(view.skipHidden(oid('1.3.6.1.2.1.2.2.1.5.8'))).toEqual(oid('1.3.6.1.2.1.2.2.1.6.7'));
  expect(view.skipHidden(oid(`1.3.6.1.2.1.2.2.1.${MAX_SUBID}.8`))).toBe(END_OF_TREE);
});

test('of two matching families of one length, the lexicographically greater decides', () => {
  const contains = (included) =>
    new View([family('1.0.5', included, 0xa0), family('1.2.0', !included, 0xc0)]).contains(oid('1.2.5'));
  expect([contains(true), contains(false)]).toEqual([false, true]);
});

test('a skip ends although wildcards cancel each other 2^32 times', () => {
  const view = new View([family('1.0.5', true, 0xa0), family('1.1.5', false, 0xa0)]);
  expect(view.contains(view.skipHidden([1]))).toBe(false);
});
