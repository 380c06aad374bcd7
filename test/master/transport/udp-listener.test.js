import { createSocket } from 'node:dgram';
import { EventEmitter, once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { Limits } from '../../../master/limits.js';
import { listenError } from '../../../master/listen-error.js';
import { ThrottledLog } from '../../../master/log/throttled-log.js';
import { OWN_BINDER } from '../../../master/transport/bind.js';
import { UdpEndpoint } from '../../../master/transport/udp-endpoint.js';
import { listenUdp } from '../../../master/transport/udp-listener.js';
import { freePort } from '../../peers/process.js';
import { recordingLog } from '../../support/rig.js';

function listen(port, receive) {
  const config = { transport: 'udp', host: '127.0.0.1', port, origin: 'agentxd.yaml:1' };
  return listenUdp(config, { receive, faults: new ThrottledLog(recordingLog().log), binder: OWN_BINDER });
}

function send(message, port) {
  const client = createSocket('udp4');
  onTestFinished(() => client.close());
  client.send(message, port, '127.0.0.1');
  return client;
}

test('a reply of 65,507 bytes reaches the sender', async () => {
  const port = await freePort('udp');
  const seen = [];
  const listener = await listen(port, (message, sender) => {
    seen.push([String(message), sender.address, sender.port]);
    sender.reply(Buffer.alloc(65_507));
  });
  onTestFinished(() => listener.close());
  const client = send('hello', port);
  const [reply, from] = await once(client, 'message');
  expect([reply.length, from.port]).toEqual([65_507, port]);
  expect(seen).toEqual([['hello', '127.0.0.1', client.address().port]]);
});

test('a reply that is ready only after the socket has closed is dropped', async () => {
  const port = await freePort('udp');
  let receive;
  const received = new Promise((resolve) => {
    receive = (_, sender) => resolve(sender);
  });
  const listener = await listen(port, receive);
  send('hello', port);
  const sender = await received;
  await listener.close();
  expect(() => sender.reply(Buffer.alloc(1))).not.toThrow();
});

test("the last reply leaves a closing socket that has Node's own lookup, as those from the bind helper do", async () => {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  const receive = (message, { reply }) => {
    reply(message);
    endpoint.close();
  };
  const endpoint = new UdpEndpoint(socket, { receive });
  expect(String((await once(send('last', socket.address().port), 'message'))[0])).toBe('last');
});

test('unsentBytes also holds for the replies to requests that were taken before the link fell behind', async () => {
  let unsent = 0;
  const send = ({ length }) => {
    unsent += length;
  };
  const socket = Object.assign(new EventEmitter(), { send, getSendQueueSize: () => unsent });
  const limits = Object.assign(new Limits(), { values: { unsentBytes: 250 } });
  const senders = [];
  new UdpEndpoint(socket, { receive: (_, sender) => senders.push(sender), limits });
  for (let i = 0; i < 10; i++) socket.emit('message', 'request', { address: '127.0.0.1', port: 9 });
  for (const { reply } of senders) {
    reply(Buffer.alloc(100));
    await new Promise(setImmediate);
  }
  expect([unsent, limits.refusals.get('unsentBytes')]).toEqual([300, 7]);
});

test('a port in use is explained', async () => {
  const port = await freePort('udp');
  const listener = await listen(port, () => {});
  onTestFinished(() => listener.close());
  await expect(listen(port, () => {})).rejects.toThrow(
    `agentxd.yaml:1: cannot listen on udp:127.0.0.1:${port}: the port is already in use; stop the program that has it (snmpd?) or choose another port`,
  );
});

test.each([
  ['udp:0.0.0.0:161', 'EACCES', 'a port below 1024 needs privileges'],
  ['unix:/run/master', 'EACCES', 'this user may not create it'],
  ['udp:192.0.2.1:161', 'EADDRNOTAVAIL', 'this host has no such address'],
  ['udp:0.0.0.0:161', 'EMFILE', 'as the system put it'],
])('on %s, %s is "%s"', (address, code, cause) => {
  const { message } = listenError(
    'agentxd.yaml:1',
    address,
    Object.assign(new Error('as the system put it'), { code }),
  );
  expect(message).toContain(`agentxd.yaml:1: cannot listen on ${address}: ${cause}`);
});
