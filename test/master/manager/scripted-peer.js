import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { createManager, listen } from '../../../master/index.js';
import { SnmpType } from '../../../master/message/snmp-pdu.js';
import { freePort } from '../../peers/process.js';
import { communityMessage, fieldsIn, fieldValue, pduIn } from '../../support/naive-ber.js';
import { toWire } from '../../support/varbinds.js';

export const OPS = {
  name: 'ops',
  auth: { protocol: 'sha256', password: 'auth-secret' },
  priv: { protocol: 'aes128', password: 'priv-secret' },
};

/** Answers each datagram with the messages that `reply` returns. */
export async function udpPeer(reply, host = '127.0.0.1') {
  const isIpv6 = host.includes(':');
  const socket = createSocket(isIpv6 ? 'udp6' : 'udp4').bind(0, host);
  socket.on('message', (message, { port, address }) => {
    for (const each of reply(message)) socket.send(each, port, address);
  });
  await once(socket, 'listening');
  onTestFinished(() => socket.close());
  return { socket, address: `${isIpv6 ? `[${host}]` : host}:${socket.address().port}` };
}

/** A v1 and v2c agent. `script` gets each PDU and its number, and returns the fields of the Response, or nothing. */
export async function scriptedAgent(script, host) {
  const requests = [];
  const peer = await udpPeer((message) => {
    const [version, community, field] = fieldsIn(fieldsIn(message)[0].contents);
    const request = pduIn(field);
    const answer = script(request, requests.push(request) - 1);
    if (!answer) return [];
    const varbinds = answer.varbinds?.map(toWire) ?? request.varbinds;
    const response = { type: SnmpType.Response, requestId: request.requestId, ...answer, varbinds };
    return [communityMessage(fieldValue(version), community.contents, response)];
  }, host);
  return { ...peer, requests };
}

export function managerOf(options) {
  const manager = createManager({
    timeout: 10,
    retries: 0,
    ...(options.user ? {} : { community: 'public' }),
    ...options,
  });
  onTestFinished(() => manager.close());
  return manager;
}

export async function receiverOf(options, transport = 'udp') {
  const address = `${transport}:127.0.0.1:${await freePort(transport)}`;
  const warnings = [];
  const receiver = await listen({ address, onWarning: (message) => warnings.push(message), ...options });
  onTestFinished(() => receiver.close());
  const iterator = receiver[Symbol.asyncIterator]();
  return { address, receiver, warnings, next: async () => (await iterator.next()).value };
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}
