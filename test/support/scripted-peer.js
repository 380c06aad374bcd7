import { once } from 'node:events';
import { SnmpType } from '../../master/message/snmp-pdu.js';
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
