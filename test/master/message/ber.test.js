import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BerReader, MalformedMessage } from '../../../master/message/ber-reader.js';
import { fieldBytes, varbindsBytes } from '../../../master/message/ber-size.js';
import { BerWriter } from '../../../master/message/ber-writer.js';
import { MAX_SUBID } from '../../../sdk/smi/oid.js';
import { field, varbindField } from '../../support/naive-ber.js';
import { fromWire, toWire } from '../../support/varbinds.js';

const bytes = (hex) => Buffer.from(hex.replaceAll(' ', ''), 'hex');
/** A list of one varbind named 1.3. */
const listOf = (value) => field(0x30, field(0x30, bytes('06 01 2b'), bytes(value)));
const read = (list) => new BerReader(list).varbinds().map(fromWire);

function written(varbinds) {
  const writer = new BerWriter();
  writer.varbinds(varbinds.map(toWire));
  return writer.take();
}

test.each([
  ['02 01 00', 'Integer', 0],
  ['02 01 7f', 'Integer', 127],
  ['02 02 00 80', 'Integer', 128],
  ['02 01 80', 'Integer', -128],
  ['02 02 ff 7f', 'Integer', -129],
  ['02 04 80 00 00 00', 'Integer', -(2 ** 31)],
  ['02 04 7f ff ff ff', 'Integer', 2 ** 31 - 1],
  ['41 05 00 ff ff ff ff', 'Counter32', 2 ** 32 - 1],
  ['42 05 00 80 00 00 00', 'Gauge32', 2 ** 31],
  ['43 03 00 ff ff', 'TimeTicks', 65_535],
  ['46 01 00', 'Counter64', 0n],
  ['46 05 01 00 00 00 00', 'Counter64', 2n ** 32n],
  ['46 07 20 00 00 00 00 00 01', 'Counter64', 2n ** 53n + 1n],
  ['46 09 00 ff ff ff ff ff ff ff ff', 'Counter64', 2n ** 64n - 1n],
  ['04 00', 'OctetString', ''],
  ['40 04 c0 00 02 01', 'IpAddress', '\xc0\x00\x02\x01'],
  ['44 02 9f 78', 'Opaque', '\x9f\x78'],
  ['06 01 00', 'ObjectIdentifier', '0.0'],
  ['06 03 88 37 03', 'ObjectIdentifier', '2.999.3'],
  ['06 06 2b 8f ff ff ff 7f', 'ObjectIdentifier', '1.3.4294967295'],
  ['05 00', 'Null'],
  ['80 00', 'NoSuchObject'],
  ['81 00', 'NoSuchInstance'],
  ['82 00', 'EndOfMibView'],
])('%s is %s %s', (hex, ...value) => {
  expect(written([['1.3', ...value]])).toEqual(listOf(hex));
  expect(read(listOf(hex))).toEqual([['1.3', ...value]]);
});

test.each([
  ['a length longer than it need be (RFC 3417 8)', '02 84 00 00 00 01 05', 'Integer', 5],
  ['an unsigned value without its leading zero', '41 04 ff ff ff ff', 'Counter32', 2 ** 32 - 1],
  ['an OID of no bytes', '06 00', 'ObjectIdentifier', '0.0'],
])('%s is accepted', (_, hex, ...value) => {
  expect(read(listOf(hex))).toEqual([['1.3', ...value]]);
});

test.each([
  ['an indefinite length', '04 80 00 00'],
  ['a length past the end', '04 84 ff ff ff ff'],
  ['a constructed string', '24 03 04 01 41'],
  ['an empty integer', '02 00'],
  ['an Integer of 2^31', '02 05 00 80 00 00 00'],
  ['a Counter32 of 2^32', '41 05 01 00 00 00 00'],
  ['a Counter64 of 2^64', '46 09 01 00 00 00 00 00 00 00 00'],
  ['a sub-identifier of 2^32', '06 06 2b 90 80 80 80 00'],
  ['a padded sub-identifier', '06 03 2b 80 01'],
  ['an unfinished sub-identifier', '06 02 2b 81'],
  ['129 sub-identifiers', `06 81 80 2b ${'01'.repeat(127)}`],
  ['a NULL with contents', '05 01 00'],
  ['a second value', '05 00 05 00'],
  ['no value', ''],
])('%s is malformed', (_, hex) => {
  expect(() => read(listOf(hex))).toThrow(expect.any(MalformedMessage));
});

const nearPowerOfTwo = (bits) =>
  fc
    .tuple(fc.nat(bits), fc.integer({ min: -1, max: 1 }))
    .map(([power, step]) => BigInt.asUintN(bits, 2n ** BigInt(power) + BigInt(step)));
const unsigned = fc.oneof(fc.nat(MAX_SUBID), nearPowerOfTwo(32).map(Number));
const root = fc.oneof(fc.tuple(fc.nat(1), fc.nat(39)), fc.tuple(fc.constant(2), unsigned));
const tail = fc.oneof(fc.array(unsigned), fc.array(unsigned, { minLength: 126, maxLength: 126 }));
const name = fc.tuple(root, tail).map((parts) => parts.flat().join('.'));
const typed = (types, value) => fc.tuple(name, fc.constantFrom(...types), value);
const varbind = fc.oneof(
  typed(
    ['Integer'],
    fc.oneof(
      unsigned.map((n) => n | 0),
      unsigned.map((n) => -n | 0),
    ),
  ),
  typed(['Counter32', 'Gauge32', 'TimeTicks'], unsigned),
  typed(['Counter64'], fc.oneof(nearPowerOfTwo(64), fc.bigInt(0n, 2n ** 64n - 1n))),
  typed(
    ['OctetString', 'Opaque'],
    fc.oneof(fc.nat(300), nearPowerOfTwo(12).map(Number)).map((n) => '\xfe'.repeat(n)),
  ),
  typed(['ObjectIdentifier'], name),
  fc.tuple(name, fc.constantFrom('Null', 'NoSuchObject', 'NoSuchInstance', 'EndOfMibView')),
);

test('any varbinds are written as another encoder writes them, at the size foretold, and read back', () => {
  fc.assert(
    fc.property(fc.array(varbind), (varbinds) => {
      const list = written(varbinds);
      expect(list.toString('hex')).toBe(field(0x30, ...varbinds.map(toWire).map(varbindField)).toString('hex'));
      expect(fieldBytes(varbindsBytes(varbinds.map(toWire)))).toBe(list.length);
      expect(read(list)).toEqual(varbinds);
    }),
  );
});
