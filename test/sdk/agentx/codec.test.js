import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatAgentxAddress, parseAgentxAddress } from '../../../sdk/agentx/address.js';
import { decodeEnvelope, decodePdu } from '../../../sdk/agentx/decode.js';
import { encodePdu } from '../../../sdk/agentx/encode.js';
import { FieldWriter } from '../../../sdk/agentx/field-writer.js';
import { Framer, MAX_PDU_BYTES } from '../../../sdk/agentx/framer.js';

const hex = (text) => Buffer.from(text.replace(/\s/g, ''), 'hex');
const IDS = { sessionId: 1, transactionId: 2, packetId: 3 };
const decode = (bytes) => decodePdu(new Uint8Array(bytes), 0, bytes.length);

function encode(envelope, pdu) {
  const writer = new FieldWriter();
  encodePdu(writer, envelope, pdu);
  return Buffer.from(writer.take());
}

/** A PDU in network byte order, from its type, other flags and payload. */
function framed(type, flags, payload) {
  const header = hex('01000000 00000001 00000002 00000003 00000000');
  header.set([type, flags | 0x10], 1);
  header.writeUInt32BE(hex(payload).length, 16);
  return Buffer.concat([header, hex(payload)]);
}

const single = { context: '', nonRepeaters: 0, maxRepetitions: 0 };
const answer = { type: 18, upTime: 7, error: 0, index: 0, varbinds: [] };

describe('the figures of RFC 2741', () => {
  test.each([
    [
      '5.1, sysDescr.0 and 1.2.3.4',
      framed(5, 0, '04020000 00000001 00000001 00000001 00000000 04000000 00000001 00000002 00000003 00000004'),
      { type: 5, ...single, ranges: [{ start: [1, 3, 6, 1, 2, 1, 1, 1, 0], include: false, end: [1, 2, 3, 4] }] },
    ],
    [
      '5.2, a search range',
      framed(6, 0, '03020100 00000001 00000019 00000002 04020000 00000001 00000019 00000002 00000001'),
      {
        type: 6,
        ...single,
        ranges: [{ start: [1, 3, 6, 1, 2, 1, 25, 2], include: true, end: [1, 3, 6, 1, 2, 1, 25, 2, 1] }],
      },
    ],
    [
      '6.2.1, Open with a padded string',
      framed(1, 0, '05000000 00000000 00000005 68656c6c 6f000000'),
      { type: 1, timeout: 5, id: [], description: 'hello' },
    ],
    [
      '6.2.3, row 7 of ifTable',
      framed(3, 0, '007f0a00 06020000 00000001 00000002 00000002 00000001 00000001 00000007 00000016'),
      {
        type: 3,
        context: '',
        timeout: 0,
        priority: 127,
        subtree: [1, 3, 6, 1, 2, 1, 2, 2, 1, 1, 7],
        rangeSubid: 10,
        upperBound: 22,
        instance: false,
      },
    ],
    [
      '6.2.7, GetBulk in a context',
      framed(7, 8, '00000003 75707300 00010032'),
      { type: 7, context: 'ups', nonRepeaters: 1, maxRepetitions: 50, ranges: [] },
    ],
    [
      '6.2.12, a new index',
      framed(14, 2, '00020000 01000000 00000001 ffffffff'),
      { type: 14, context: '', choice: 'new', varbinds: [{ name: [1], type: 2, value: -1 }] },
    ],
    [
      '6.2.16, a Counter64 in little-endian order',
      hex('01120000 01000000 02000000 03000000 1c000000 07000000 05000100 46000000 01000000 01000000 0807060504030201'),
      { ...answer, error: 5, index: 1, varbinds: [{ name: [1], type: 70, value: 0x0102030405060708n }] },
    ],
  ])('%s', (_figure, bytes, pdu) => {
    expect(decode(bytes)).toEqual(pdu);
    expect(encode({ ...IDS, bigEndian: bytes[2] >= 0x10 }, pdu)).toEqual(bytes);
  });

  test.each([
    ['Response', 18, '00000007 00000000', answer],
    ['Open', 1, '05000000 00000000 00000000', { type: 1, timeout: 5, id: [], description: '' }],
    ['Close', 2, '05000000', { type: 2, reason: 5 }],
  ])('%s may carry the context flag, with a context as from Net-SNMP or without', (_, type, payload, pdu) => {
    expect(decode(framed(type, 8, `00000003 75707300 ${payload}`))).toEqual(pdu);
    expect(decode(framed(type, 8, payload))).toEqual(pdu);
  });
});

const { constant, constantFrom, record, array, oneof, boolean } = fc;
const [byte, short, word] = [8, 16, 32].map((bits) => fc.integer({ min: 0, max: 2 ** bits - 1 }));
const plain = (shape) => record(shape, { noNullPrototype: true });
const oid = oneof(
  array(word, { maxLength: 128 }),
  array(oneof(byte, word)).map((rest) => [1, 3, 6, 1, ...rest]),
);
const text = fc.string({ unit: 'grapheme' });
const typed = (types, value) => plain({ name: oid, type: constantFrom(...types), value });
const varbinds = array(
  oneof(
    typed([2], fc.integer()),
    typed([65, 66, 67], word),
    typed([70], fc.bigInt(0n, 2n ** 64n - 1n)),
    typed([4, 64, 68], fc.uint8Array({ maxLength: 3000, size: 'medium' })),
    typed([6], oid),
    typed([5, 128, 129, 130], constant(null)),
  ),
);
const ranges = array(plain({ start: oid, include: boolean(), end: oid }));
const region = { context: text, priority: byte, subtree: oid };
const zero = constant(0);
const pdu = (types, shape) => plain({ type: constantFrom(...types), ...shape });
const anyPdu = oneof(
  pdu([1], { timeout: byte, id: oid, description: text }),
  pdu([2], { reason: byte }),
  pdu([3], { ...region, timeout: byte, instance: boolean(), rangeSubid: constant(9), upperBound: word }),
  pdu([4], { ...region, timeout: zero, instance: constant(false), rangeSubid: zero, upperBound: zero }),
  pdu([5, 6], { context: text, ranges, nonRepeaters: zero, maxRepetitions: zero }),
  pdu([7], { context: text, ranges, nonRepeaters: short, maxRepetitions: short }),
  pdu([8, 12], { context: text, varbinds }),
  pdu([9, 10, 11], {}),
  pdu([13], { context: text }),
  pdu([14], { context: text, varbinds, choice: constantFrom('specific', 'any', 'new') }),
  pdu([15], { context: text, varbinds, choice: constant('specific') }),
  pdu([16], { context: text, id: oid, description: text }),
  pdu([17], { context: text, id: oid, description: constant('') }),
  pdu([18], { upTime: word, error: short, index: short, varbinds }),
);
const anyEnvelope = plain({ sessionId: word, transactionId: word, packetId: word, bigEndian: boolean() });
const anyBytes = fc.tuple(anyEnvelope, anyPdu).map((parts) => encode(...parts));

test('every PDU survives the round trip in both byte orders', () => {
  fc.assert(
    fc.property(anyEnvelope, anyPdu, (envelope, sent) => {
      const bytes = encode(envelope, sent);
      expect([decodeEnvelope(bytes, 0), decode(bytes)]).toEqual([envelope, sent]);
    }),
  );
});

describe('malformed input', () => {
  test.each([
    ['AgentX version 2 is not supported', hex('020d1000 00000001 00000002 00000003 00000000')],
    ['19 is not a type of PDU', framed(19, 0, '')],
    ['the length of the payload is not a multiple of 4', framed(13, 0, '00')],
    ['the payload ends in the middle of a field', framed(5, 0, '02000000 00000001')],
    ['the payload ends in the middle of a field', framed(13, 8, 'ffffffff')],
    ['an OID has 129 sub-identifiers', framed(5, 0, `7c020000 ${'00000001'.repeat(124)} 00000000`)],
    ['3 is not a type of value', framed(8, 0, '00030000 00000000')],
  ])('%s', (cause, bytes) => {
    expect(decode(bytes)).toEqual({ type: 'unparsable', claimedType: bytes[1], cause });
  });

  test('a damaged or cut PDU never throws, and what follows it is never read', () => {
    fc.assert(
      fc.property(anyBytes, fc.nat(), byte, fc.nat(), (bytes, at, value, cut) => {
        bytes[at % bytes.length] = value;
        const end = 20 + 4 * (cut % (bytes.length / 4 - 4));
        expect(decodePdu(new Uint8Array(bytes), 0, end)).toEqual(decode(bytes.subarray(0, end)));
      }),
    );
  });
});

describe('framing', () => {
  test('gives the same PDUs however the stream is cut', () => {
    fc.assert(
      fc.property(array(anyBytes), array(fc.integer({ min: 1, max: 300 }), { minLength: 1 }), (sent, sizes) => {
        const frames = [];
        const framer = new Framer((bytes, start, end) => frames.push(bytes.subarray(start, end)));
        const stream = Buffer.concat(sent);
        for (let at = 0, i = 0; at < stream.length; at += sizes[i++ % sizes.length]) {
          framer.push(stream.subarray(at, at + sizes[i % sizes.length]));
        }
        expect(frames.map((frame) => frame.toString('hex'))).toEqual(sent.map((bytes) => bytes.toString('hex')));
      }),
    );
  });

  test.each([0, 7])('stops at a header that announces too much, cut after %i bytes', (cut) => {
    const accepts = (size) => {
      const header = framed(13, 0, '');
      header.writeUInt32BE(size - 20, 16);
      const framer = new Framer(() => {});
      return framer.push(header.subarray(0, cut)) && framer.push(header.subarray(cut));
    };
    expect([accepts(MAX_PDU_BYTES), accepts(MAX_PDU_BYTES + 4)]).toEqual([true, false]);
  });
});

describe('addresses', () => {
  test.each([
    ['/var/agentx/master', 'unix:/var/agentx/master'],
    ['unix:./master', 'unix:./master'],
    ['tcp:localhost', 'tcp:localhost:705'],
    ['tcp:1705', 'tcp:127.0.0.1:1705'],
    ['tcp6:[::1]:9', 'tcp:[::1]:9'],
  ])('%s means %s', (given, meant) => expect(formatAgentxAddress(parseAgentxAddress(given))).toBe(meant));

  test.each(['', 'unix:', 'udp:localhost:705', 'tcp:localhost:0', 'tcp:localhost:65536'])('%j is refused', (given) => {
    expect(() => parseAgentxAddress(given)).toThrow('is not an AgentX address');
  });
});
