import { once } from 'node:events';
import { createServer } from 'node:net';
import { onTestFinished } from 'vitest';
import { SnmpType } from '../../master/message/snmp-pdu.js';
import { MessageFramer } from '../../master/transport/message-framer.js';
import { ErrorStatus } from '../../sdk/smi/error-status.js';
import { bindLoopback } from './live-rig.js';
import { communityMessage, fieldsIn, fieldValue, pduIn } from './naive-ber.js';
import { fromWire, nameIn, toWire } from './varbinds.js';

/**
 * A UDP socket that keeps what `read` makes of each message. `script` gets that, and may return the bytes of a reply.
 * `until(count)` resolves to all that has come, once that is so many.
 */
export async function startDatagramPeer(read, script, port) {
  const socket = await bindLoopback(port);
  const peer = { port: socket.port, to: socket.to, received: [], script };
  socket.on('message', (bytes, sender) => {
    const send = (reply) => reply && socket.send(reply, sender.port, sender.address);
    const message = { ...read(bytes), address: sender.address, send };
    peer.received.push(message);
    send(peer.script?.(message));
  });
  peer.until = async (count) => {
    while (peer.received.length < count) await once(socket, 'message');
    return peer.received;
  };
  return peer;
}

/** A TCP server, until the test ends. `receive` gets the bytes of each message, and its socket. */
export async function startStreamPeer(receive, host = '127.0.0.1') {
  const server = createServer((socket) => {
    const framer = new MessageFramer();
    socket.on('error', () => {});
    socket.on('data', (chunk) => {
      framer.push(chunk);
      for (let message = framer.next(); message; message = framer.next()) receive(message, socket);
    });
  });
  await once(server.listen(0, host), 'listening');
  onTestFinished(() => void server.close());
  return { server, port: server.address().port };
}

/** An SNMPv1 or v2c message. `response` makes the bytes of its reply, which by default repeats its varbinds. */
export function readCommunityMessage(bytes) {
  const [version, community, field] = fieldsIn(fieldsIn(bytes)[0].contents);
  const { type, requestId, ...pdu } = pduIn(field);
  const varbinds = pdu.varbinds.map(fromWire);
  const response = ({ status = 'noError', index = 0, varbinds: given = varbinds } = {}) => {
    const reply = {
      type: SnmpType.Response,
      requestId,
      error: ErrorStatus[status] ?? status,
      index,
      varbinds: given.map(toWire),
    };
    return communityMessage(fieldValue(version), 'any', reply);
  };
  return { type: nameIn(SnmpType, type), community: community.contents.toString(), requestId, varbinds, response };
}

/** Another SNMPv1 or v2c engine. `answer` gives `{ status, index, varbinds }` for a message, or nothing for silence. */
export async function startScriptedPeer(answer = () => {}, port = 0) {
  const script = (message) => {
    const outcome = peer.answer(message);
    return outcome && message.response(outcome);
  };
  const peer = await startDatagramPeer(readCommunityMessage, script, port);
  return Object.assign(peer, { answer });
}

export const ACKNOWLEDGE = ({ type }) => type === 'Inform' && {};

/** The snmpTrapOID of each of the messages. */
export const trapOids = (messages) => messages.map(({ varbinds }) => varbinds[1][2]);
