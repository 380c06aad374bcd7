import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileIndex } from '../../../sdk/objects/table-layout.js';
import { compileSyntax } from '../../../sdk/smi/declared-syntax.js';

const indexOf = (...parts) =>
  compileIndex(
    parts.map((part, i) => ({ name: `${i}`, ...part })),
    (declared) => compileSyntax(declared, () => 0),
  );
const INTEGER = { type: 'Integer32' };
const TEXT = { type: 'DisplayString' };
const OID = { type: 'ObjectIdentifier' };

test.each([
  [[INTEGER], [0], '0'],
  [[{ type: 'Unsigned32' }], [4294967295], '4294967295'],
  [[{ ...TEXT, size: 2 }], ['ab'], '97.98'],
  [[TEXT], ['ab'], '2.97.98'],
  [[TEXT, TEXT], ['', ''], '0.0'],
  [[{ ...TEXT, implied: true }], ['ab'], '97.98'],
  [[OID], ['1.3.6'], '3.1.3.6'],
  [[INTEGER, { ...OID, implied: true }], [9, '1.3.6'], '9.1.3.6'],
  [[{ type: 'IpAddress' }, { type: 'TruthValue' }], ['192.0.2.1', false], '192.0.2.1.2'],
  [[{ type: 'MacAddress' }], ['00:00:5e:00:53:01'], '0.0.94.0.83.1'],
  [[{ type: 'InetAddressType' }, { type: 'InetAddress' }], ['ipv4', '192.0.2.1'], '1.4.192.0.2.1'],
])('RFC 2578 7.7: %j with %j is %s', (parts, values, name) => {
  const index = indexOf(...parts);
  expect(index.encode({ ...values }).join('.')).toBe(name);
  expect(index.decode(name.split('.').map(Number))).toEqual({ ...values });
});

const oidText = fc.array(fc.nat()).map((rest) => [1, 3, ...rest].join('.'));
const valued = (part, value) => value.map((one) => [part, one]);
const leading = fc.oneof(
  valued(INTEGER, fc.nat()),
  valued(TEXT, fc.string({ unit: 'binary' })),
  valued(OID, oidText),
  valued({ type: 'IpAddress' }, fc.ipV4()),
  valued({ type: 'OctetString', size: 3 }, fc.uint8Array({ minLength: 3, maxLength: 3 }).map(Buffer.from)),
  valued({ type: 'Integer32', enum: { a: 1, b: 3 } }, fc.constantFrom('a', 'b')),
);
const last = fc.oneof(
  leading,
  valued({ ...TEXT, implied: true }, fc.string({ minLength: 1 })),
  valued({ ...OID, implied: true }, oidText),
);
const composite = fc.tuple(fc.array(leading, { maxLength: 3 }), last).map(([first, final]) => {
  const all = [...first, final];
  return { index: indexOf(...all.map(([part]) => part)), fields: { ...all.map(([, value]) => value) } };
});

test('any composite index survives the round trip', () => {
  fc.assert(
    fc.property(composite, ({ index, fields }) => void expect(index.decode(index.encode(fields))).toEqual(fields)),
  );
});

test('any name decodes to nothing, or to the one row that has it', () => {
  const subids = fc.array(fc.constantFrom(0, 1, 2, 3, 97, 200, 256, 2 ** 32 - 1), { maxLength: 6 });
  fc.assert(
    fc.property(composite, subids, ({ index }, name) => {
      const fields = index.decode(name);
      expect(fields ? index.encode(fields) : name).toEqual(name);
    }),
    { numRuns: 2000 },
  );
});

test.each([
  [INTEGER, [2 ** 31]],
  [INTEGER, [1, 0]],
  [TEXT, [2, 97]],
  [TEXT, [1, 256]],
  [OID, [2, 3, 1]],
])('no row of %j is named %j', (part, name) => expect(indexOf(part).decode(name)).toBeUndefined());

test.each([
  [[], 'needs at least one part'],
  [[{ type: 'Counter32' }], 'cannot be a counter'],
  [[{ ...TEXT, implied: true }, INTEGER], 'cannot be implied'],
  [[{ type: 'IpAddress', implied: true }], 'cannot be implied'],
  [[INTEGER, { ...INTEGER, name: '0' }], 'is named twice'],
])('the index %j is refused', (parts, message) => expect(() => indexOf(...parts)).toThrow(message));
