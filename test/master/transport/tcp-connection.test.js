import { Duplex } from 'node:stream';
import { beforeEach, expect, test } from 'vitest';
import { MAX_IN_FLIGHT, TcpConnection } from '../../../master/transport/tcp-connection.js';
import { elapse, noteTraffic, settle, useFakeClock } from '../../support/fake-clock.js';

const MESSAGE = Buffer.of(0x30, 1, 0);
const many = (count) => Buffer.alloc(count * MESSAGE.length, MESSAGE);

beforeEach(() => useFakeClock());

/** With `replyBytes`, each request is answered at once. The peer reads nothing until `startReading`. */
function connection({ replyBytes, reading = true } = {}) {
  const senders = [];
  const peer = { reading, bytes: 0, resume: undefined };
  const stream = new Duplex({
    allowHalfOpen: false,
    highWaterMark: 16_384,
    read() {},
    write(chunk, _, done) {
      peer.bytes += chunk.length;
      if (peer.reading) done();
      else peer.resume = done;
    },
  });
  const answer = (sender, bytes = 1) => {
    sender.reply(Buffer.alloc(bytes));
    sender.settled();
  };
  const receive = (_, sender) => {
    noteTraffic();
    senders.push(sender);
    if (replyBytes) answer(sender, replyBytes);
  };
  new TcpConnection(stream, { address: '192.0.2.9', port: 4000, idleMs: 60_000, receive, lostFraming() {} });
  const send = (bytes) => {
    stream.push(bytes);
    return settle();
  };
  const startReading = () => {
    peer.reading = true;
    peer.resume();
    return settle();
  };
  return { stream, senders, peer, send, answer, startReading };
}

test('only so many requests are in flight, and each that settles lets one more in', async () => {
  const { senders, send, stream } = connection();
  await send(many(100));
  expect([senders.length, stream.isPaused()]).toEqual([MAX_IN_FLIGHT, true]);
  expect(senders[0]).toMatchObject({ transport: 'tcp', address: '192.0.2.9', port: 4000 });
  senders[0].settled();
  await settle();
  expect(senders.length).toBe(MAX_IN_FLIGHT + 1);
});

test('a long pipeline gives way to the event loop', async () => {
  const { senders, stream } = connection({ replyBytes: 1 });
  await settle();
  stream.push(many(1000));
  expect(senders.length).toBe(MAX_IN_FLIGHT);
  await settle();
  expect(senders.length).toBe(1000);
});

test('a manager that does not read is not read from, and loses nothing when it starts to', async () => {
  const { senders, send, stream, peer, startReading } = connection({ replyBytes: 10_000, reading: false });
  await send(many(500));
  expect([senders.length, stream.writableLength, stream.isPaused()]).toEqual([2, 20_000, true]);
  await startReading();
  expect(peer.bytes).toBe(500 * 10_000);
});

test('a manager that never reads is idle', async () => {
  const { send, stream } = connection({ replyBytes: 10_000, reading: false });
  await send(many(500));
  await elapse(60_000);
  expect(stream.destroyed).toBe(true);
});

test('a manager that trickles bytes is idle, and a whole message starts the time again', async () => {
  const { send, stream } = connection({ replyBytes: 1 });
  await elapse(59_000);
  await send(MESSAGE);
  for (const byte of [0x30, 100, 0]) {
    await elapse(19_999);
    await send(Buffer.of(byte));
  }
  expect(stream.destroyed).toBe(false);
  await elapse(3);
  expect(stream.destroyed).toBe(true);
});

test('a manager that waits for a slow answer is not idle', async () => {
  const { send, stream, senders, answer } = connection();
  await send(MESSAGE);
  await elapse(200_000);
  answer(senders[0]);
  await elapse(59_999);
  expect(stream.destroyed).toBe(false);
  await elapse(1);
  expect(stream.destroyed).toBe(true);
});

test('after a half-close, a late answer is still sent, and then the connection ends', async () => {
  const { send, stream, senders, answer, peer } = connection();
  await send(MESSAGE);
  await send(null);
  answer(senders[0], 5);
  await settle();
  expect([peer.bytes, stream.destroyed]).toEqual([5, true]);
});

test('an answer for a connection that has gone is dropped', async () => {
  const { send, stream, senders, answer, peer } = connection();
  await send(many(100));
  stream.destroy(new Error('reset'));
  answer(senders[0]);
  await settle();
  expect([peer.bytes, senders.length]).toEqual([0, MAX_IN_FLIGHT]);
});
