import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IndexAllocator } from '../../../master/registry/index-allocator.js';
import { errorName } from '../../../sdk/agentx/pdu.js';
import { fromWire, integer, toWire } from '../../support/varbinds.js';

function allocator() {
  const indexes = new IndexAllocator();
  const readable = ({ error, index, varbinds }) => [errorName(error), index, ...varbinds.map(fromWire)];
  return {
    releaseAll: (owner) => indexes.releaseAll(owner),
    allocate: (owner, choice, varbinds, context = '') =>
      readable(indexes.allocate(owner, { context, choice, varbinds: varbinds.map(toWire) })),
    deallocate: (owner, varbinds) =>
      readable(indexes.deallocate(owner, { context: '', varbinds: varbinds.map(toWire) })),
  };
}

const SERIES = {
  Integer: (n) => n,
  Gauge32: (n) => n,
  OctetString: String,
  ObjectIdentifier: (n) => `0.0.${n}`,
  IpAddress: (n) => `\0\0\0${String.fromCharCode(n)}`,
};

test.each(Object.keys(SERIES))('%s values are held by one owner, and requests are all or nothing', (type) => {
  const varbind = fc.tuple(fc.constantFrom('1.1', '1.2'), fc.nat(4)).map(([name, n]) => [name, type, SERIES[type](n)]);
  const action = fc.constantFrom('specific', 'any', 'new', 'deallocate', 'close');
  const step = fc.tuple(action, fc.constantFrom('a', 'b'), fc.array(varbind, { minLength: 1, maxLength: 3 }));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 30, size: 'max' }), (steps) => {
      const { allocate, deallocate, releaseAll } = allocator();
      let holders = new Map();
      const everHeld = new Set();
      for (const [choice, owner, varbinds] of steps) {
        const draft = new Map(holders);
        if (choice === 'close') {
          releaseAll(owner);
          holders = new Map([...holders].filter(([, holder]) => holder !== owner));
          continue;
        }
        const result = choice === 'deallocate' ? deallocate(owner, varbinds) : allocate(owner, choice, varbinds);
        const granted = [];
        const failing = varbinds.findIndex((wanted, i) => {
          if (choice === 'deallocate') return draft.get(String(wanted)) !== owner || !draft.delete(String(wanted));
          let chosen = choice === 'new' ? result[2 + i] : wanted;
          for (let n = 1; choice === 'any' && (n === 1 || draft.has(String(chosen))); n++)
            chosen = wanted.with(2, SERIES[type](n));
          if (draft.has(String(chosen)) || (choice === 'new' && everHeld.has(String(chosen)))) return true;
          granted.push(chosen);
          return !draft.set(String(chosen), owner);
        });
        const error = choice === 'deallocate' ? 'indexNotAllocated' : 'indexAlreadyAllocated';
        if (failing >= 0) expect(result).toEqual([error, failing + 1, ...varbinds]);
        else {
          expect(result).toEqual(['noError', 0, ...(choice === 'deallocate' ? varbinds : granted)]);
          holders = draft;
          for (const key of holders.keys()) everHeld.add(key);
        }
      }
    }),
  );
});

test('NEW_INDEX gives the lowest value never used, where ANY_INDEX reuses', () => {
  const { allocate, releaseAll } = allocator();
  allocate('a', 'specific', [integer('1.1', 1), integer('1.1', 3), integer('1.1', 2 ** 31 - 1)]);
  releaseAll('a');
  expect(allocate('b', 'new', [integer('1.1'), integer('1.1')])).toEqual([
    'noError',
    0,
    integer('1.1', 2),
    integer('1.1', 4),
  ]);
  expect(allocate('b', 'any', [integer('1.1')])).toEqual(['noError', 0, integer('1.1', 1)]);
});

test('an object has one type while it has values, and each context has its own', () => {
  const { allocate, releaseAll } = allocator();
  const text = ['1.1', 'OctetString', 'eth0'];
  allocate('a', 'any', [integer('1.1')]);
  expect(allocate('b', 'specific', [text])).toEqual(['indexWrongType', 1, text]);
  expect(allocate('b', 'specific', [text], 'ups')).toEqual(['noError', 0, text]);
  releaseAll('a');
  expect(allocate('b', 'specific', [text])).toEqual(['noError', 0, text]);
});

test.each([['Counter32', 1], ['Counter64', 1n], ['Opaque', 'x'], ['Null'], ['IpAddress', 'abc']])(
  '%s %s is no index',
  (...value) => {
    const varbind = ['1.1', ...value];
    expect(allocator().allocate('a', 'specific', [varbind])).toEqual(['indexWrongType', 1, varbind]);
  },
);

test('the size of a value is limited', () => {
  const { allocate } = allocator();
  const text = (length) => [['1.1.0', 'OctetString', 'x'.repeat(length)]];
  expect(allocate('a', 'specific', text(255))[0]).toBe('noError');
  expect(allocate('a', 'specific', text(256))[0]).toBe('processingError');
});
