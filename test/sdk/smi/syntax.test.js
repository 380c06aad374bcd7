import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { compileSyntax } from '../../../sdk/smi/declared-syntax.js';
import { SnmpError } from '../../../sdk/smi/error-status.js';

const STARTED_AT = 1_000_000;
const syntax = (declared) =>
  compileSyntax(typeof declared === 'string' ? { type: declared } : declared, () => STARTED_AT);
const hex = (text) => Buffer.from(text, 'hex');
const wire = (value) => (value instanceof Uint8Array ? Buffer.from(value) : value);
const STATE = { type: 'Integer32', enum: { up: 1, down: -2 } };
const PARTS = { type: 'Bits', bits: { fan: 0, pump: 2, door: 9 } };
const GAPS = {
  type: 'Integer32',
  range: [
    [1, 2],
    [5, 6],
  ],
};

afterEach(() => vi.unstubAllEnvs());

test.each([
  ['Integer32', -(2 ** 31), 2, -(2 ** 31)],
  [GAPS, 5, 2, 5],
  ['Unsigned32', 2 ** 32 - 1, 66, 2 ** 32 - 1],
  ['Gauge32', 0, 66, 0],
  ['Counter32', 7, 65, 7],
  ['Counter64', 2n ** 64n - 1n, 70, 2n ** 64n - 1n],
  ['TimeTicks', 100, 67, 100],
  ['TimeInterval', 100, 2, 100],
  ['TestAndIncr', 3, 2, 3],
  ['OctetString', hex('00ff'), 4, hex('00ff')],
  ['Opaque', hex('9f78'), 68, hex('9f78')],
  ['ObjectIdentifier', '1.3.4294967295', 6, [1, 3, 4294967295]],
  ['IpAddress', '192.0.2.1', 64, hex('c0000201')],
  ['DisplayString', '', 4, hex('')],
  ['SnmpAdminString', 'é', 4, hex('c3a9')],
  ['TruthValue', true, 2, 1],
  ['TruthValue', false, 2, 2],
  ['MacAddress', '00:00:5e:00:53:01', 4, hex('00005e005301')],
  ['PhysAddress', '', 4, hex('')],
  ['TimeStamp', new Date(STARTED_AT + 1230), 67, 123],
  ['StorageType', 'nonVolatile', 2, 3],
  ['InetAddressType', 'dns', 2, 16],
  ['InetAddress', '', 4, hex('')],
  ['InetAddress', '192.0.2.1%3', 4, hex('c000020100000003')],
  ['InetAddress', '2001:db8::1', 4, hex('20010db8000000000000000000000001')],
  [STATE, 'down', 2, -2],
  [PARTS, ['fan', 'door'], 4, hex('8040')],
  [PARTS, [], 4, hex('0000')],
])('%j carries %o both ways', (declared, value, tag, encoded) => {
  const { type, encode, decode } = syntax(declared);
  expect([type, wire(encode(value)), decode(encoded)]).toEqual([tag, encoded, value]);
});

test.each([
  ['Counter32', 2 ** 32 + 5, 5],
  ['TimeTicks', 2 ** 32, 0],
  ['Counter64', 2n ** 64n + 5n, 5n],
  ['Counter64', 5, 5n],
  ['Gauge32', 2 ** 40, 2 ** 32 - 1],
  ['OctetString', 'é', hex('c3a9')],
  ['MacAddress', '00-00-5E-00-53-01', hex('00005e005301')],
  ['TimeStamp', new Date(STARTED_AT - 1), 0],
  ['TimeStamp', 42, 42],
])('%s sends %o as %o', (declared, value, encoded) => expect(wire(syntax(declared).encode(value))).toEqual(encoded));

test.each([
  ['Integer32', 'secret', 'expected an integer, got a value of type string'],
  ['Integer32', 1.5, 'expected an integer, got the number 1.5'],
  ['Integer32', 2 ** 31, 'expected -2147483648 to 2147483647, got 2147483648'],
  [GAPS, 3, 'expected 1 to 2 or 5 to 6, got 3'],
  ['Unsigned32', 2 ** 32, 'expected 0 to 4294967295, got 4294967296'],
  ['Counter32', -1, 'expected 0 to 4294967295, got -1'],
  ['Counter64', -1n, 'expected 0 or more, got -1'],
  ['Counter64', 2 ** 53, 'expected a bigint'],
  ['DisplayString', 'é'.repeat(128), 'expected 0 to 255 bytes, got 256'],
  ['ObjectIdentifier', '1.40', 'the second number must be below 40'],
  ['IpAddress', '::1', 'expected an IPv4 address'],
  ['InetAddress', 'example.org', 'expected an address such as'],
  ['MacAddress', '00:00', 'expected 6 bytes, got 2'],
  ['TruthValue', 1, 'expected a boolean'],
  ['DateAndTime', new Date(Number.NaN), 'expected a valid Date'],
  [STATE, 'toString', 'expected one of the labels up, down'],
  [PARTS, 'fan', 'expected an array of labels'],
])('%j does not send %o', (declared, value, message) => expect(() => syntax(declared).encode(value)).toThrow(message));

test.each([
  [GAPS, 4, 'wrongValue'],
  [STATE, 2, 'wrongValue'],
  ['TruthValue', 0, 'wrongValue'],
  ['TestAndIncr', -1, 'wrongValue'],
  [{ type: 'OctetString', size: 2 }, hex('00'), 'wrongLength'],
  ['DisplayString', hex('c3'), 'wrongValue'],
  ['IpAddress', hex('00'), 'wrongLength'],
  ['InetAddress', hex('0000000000'), 'wrongLength'],
  [PARTS, hex('40'), 'wrongValue'],
  [PARTS, hex('000000'), 'wrongLength'],
  ['DateAndTime', hex('07c8051a0d1e0f0000'), 'wrongLength'],
  ['DateAndTime', hex('07c9021d00000000'), 'wrongValue'],
  ['DateAndTime', hex('07c8051a18000000'), 'wrongValue'],
  ['DateAndTime', hex('07c8051a0d1e0f00200400'), 'wrongValue'],
])('%j refuses a set of %o with %s', (declared, value, status) => {
  expect(() => syntax(declared).decode(value)).toThrow(new SnmpError(status));
});

test('BITS may come short, and bits after the last named one are ignored', () => {
  expect([hex('20'), hex('807f')].map(syntax(PARTS).decode)).toEqual([['pump'], ['fan', 'door']]);
});

test("DateAndTime is RFC 2579's example in New York", () => {
  vi.stubEnv('TZ', 'America/New_York');
  const { encode, decode } = syntax('DateAndTime');
  const date = new Date('1992-05-26T13:30:15-04:00');
  expect([encode(date), decode(hex('07c8051a0d1e0f002d0400'))]).toEqual([hex('07c8051a0d1e0f002d0400'), date]);
});

test('a DateAndTime without a zone is local, even just after the clocks have changed', () => {
  vi.stubEnv('TZ', 'America/New_York');
  expect(syntax('DateAndTime').decode(hex('07e8030a04000000'))).toEqual(new Date('2024-03-10T04:00:00-04:00'));
});

test.each(['UTC', 'Asia/Kathmandu', 'America/St_Johns', 'Pacific/Kiritimati'])('any date survives in %s', (zone) => {
  vi.stubEnv('TZ', zone);
  const { encode, decode } = syntax('DateAndTime');
  const tenths = fc.integer({ min: -1e10, max: 1e11 });
  fc.assert(fc.property(tenths, (n) => +decode(encode(new Date(100 * n))) === 100 * n));
});

test.each([
  [{ type: 'toString' }, 'type "toString" is unknown'],
  [{ type: 'Counter32', range: [0, 1] }, '"range" does not apply'],
  [{ ...STATE, range: [0, 1] }, '"range" does not apply'],
  [{ type: 'Integer32', range: [2, 1] }, '"range" must be [lowest, highest]'],
  [{ type: 'DisplayString', size: 256 }, 'within [0, 255]'],
  [{ type: 'Bits' }, '"bits" must map labels'],
  [{ type: 'Integer32', enum: { a: 1, b: 1 } }, 'one number to two labels'],
])('the declaration %j is refused', (declared, message) => expect(() => syntax(declared)).toThrow(message));

test("another copy's SnmpError counts as one, but not as an author's subclass", () => {
  class Busy extends SnmpError {}
  const foreign = Object.assign(new Error(), { name: 'SnmpError', status: 'noAccess' });
  expect([foreign instanceof SnmpError, foreign instanceof Busy, new Busy('genErr') instanceof Busy]).toEqual([
    true,
    false,
    true,
  ]);
  expect(() => new SnmpError('noError')).toThrow('"noError" is not an SNMP error status');
});
