import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MAX_TCP_MESSAGE_BYTES, MessageFramer } from '../../../master/transport/message-framer.js';
import { field } from '../../support/naive-ber.js';

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

function frame(chunks, atEnd = false) {
  const framer = new MessageFramer();
  const messages = [];
  for (const [i, chunk] of chunks.entries()) {
    framer.push(chunk);
    const next = () => framer.next(atEnd && i === chunks.length - 1);
    for (let message = next(); message; message = next()) messages.push(message);
  }
  return { messages: messages.map((message) => message.toString('hex')), fault: framer.fault };
}

test('messages come out whole and stay intact, however the stream is cut', () => {
  const contents = fc.array(fc.uint8Array({ maxLength: 400, size: 'max' }), { maxLength: 8 });
  const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 900 })), { minLength: 1 });
  fc.assert(
    fc.property(contents, sizes, (all, cuts) => {
      const messages = all.map((each) => field(0x30, each));
      const chunks = [];
      for (let rest = Buffer.concat(messages); rest.length > 0; rest = rest.subarray(chunks.at(-1).length)) {
        chunks.push(Buffer.from(rest.subarray(0, cuts[chunks.length % cuts.length])));
      }
      expect(frame(chunks, true)).toEqual({ messages: messages.map((each) => each.toString('hex')), fault: undefined });
    }),
  );
});

test('a length may have more octets than it needs', () => {
  const message = `3089${'00'.repeat(8)}01ff`;
  expect(frame([hex(message)]).messages).toEqual([message]);
});

test('the largest message passes, byte by byte', () => {
  const message = field(0x30, Buffer.alloc(MAX_TCP_MESSAGE_BYTES - 4, 7));
  expect(frame([...message].map((byte) => Buffer.of(byte))).messages).toEqual([message.toString('hex')]);
});

test.each([
  ['47', 'what it sent is not SNMP'],
  ['30 80', 'a message has no definite length'],
  ['30 ff', 'a message has no definite length'],
  ['30 82 ffe0', 'a message is over the limit of 65507 bytes'],
  ['30 85 0100000000', 'a message is over the limit of 65507 bytes'],
  [`30 fe ${'ff'.repeat(126)}`, 'a message is over the limit of 65507 bytes'],
])('the header %s loses the framing at once and for good', (header, fault) => {
  const start = hex(header).toString('hex', 0, 2);
  expect(frame([hex(`3000 ${header}`), hex('3000')])).toEqual({ messages: ['3000', start], fault });
});

test.each(['30', '3082', '300501'])('a stream that ends after %s has lost its framing', (bytes) => {
  expect(frame([hex(bytes)])).toEqual({ messages: [], fault: undefined });
  expect(frame([hex(bytes)], true)).toEqual({ messages: [bytes.slice(0, 4)], fault: 'it ends within a message' });
});
