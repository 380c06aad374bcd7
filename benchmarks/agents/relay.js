// node relay.js PORT HOPS: does no more than Node must for a Get. With HOPS 1, each request crosses to a worker and back.
import { createSocket } from 'node:dgram';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';

/** Where the load generator's PDU starts, after its version and community. */
const PDU = 13;
const [INTEGER, TIME_TICKS, RESPONSE] = [0x02, 0x43, 0xa2];

/** The request with 42 in place of its NULL, and each of the four lengths around that one longer. */
function replyTo(request) {
  const reply = Buffer.allocUnsafe(request.length + 1);
  const list = PDU + 4 + request[PDU + 3] + 6;
  const isUpTime = request[list + 5] === 8;
  request.copy(reply);
  for (const tag of [0, PDU, list, list + 2]) reply[tag + 1]++;
  reply[PDU] = RESPONSE;
  reply.set([isUpTime ? TIME_TICKS : INTEGER, 1, 42], request.length - 2);
  return reply;
}

function serve(port, hops) {
  const socket = createSocket({ type: 'udp4', lookup: (address, _, found) => found(null, address, 4) });
  let replies = [];
  function flush() {
    for (const [reply, { port, address }] of replies) socket.send(reply, port, address);
    replies = [];
  }
  const now = (request, from) => socket.send(replyTo(request), from.port, from.address);
  const atEndOfTurn = (request, from) => replies.push([replyTo(request), from]) === 1 && setImmediate(flush);
  socket.on('message', hops === 0 ? atEndOfTurn : throughWorker(now));
  socket.bind(port, '127.0.0.1', () => console.log('ready'));
}

/** As the master does: at once if the worker is idle, and otherwise together at the end of the turn. */
function throughWorker(answer) {
  const worker = new Worker(new URL(import.meta.url));
  const waiting = [];
  let unsent = 0;
  worker.on('message', (count) => {
    for (const [request, from] of waiting.splice(0, count)) answer(request, from);
  });
  function flush() {
    worker.postMessage(unsent);
    unsent = 0;
  }
  return (request, from) => {
    unsent++;
    if (waiting.push([request, from]) === 1) flush();
    else if (unsent === 1) setImmediate(flush);
  };
}

if (isMainThread) serve(...process.argv.slice(2).map(Number));
else parentPort.on('message', (count) => parentPort.postMessage(count));
