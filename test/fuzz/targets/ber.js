import { deepEqual, equal, ok } from 'node:assert/strict';
import { BerReader, MalformedMessage, SEQUENCE } from '../../../master/message/ber-reader.js';
import { BerWriter } from '../../../master/message/ber-writer.js';
import { readPdu, SnmpType, writePdu } from '../../../master/message/snmp-pdu.js';
import {
  communityMessage,
  field,
  fieldsIn,
  fieldValue,
  integerField,
  pduIn,
  varbindField,
} from '../../support/naive-ber.js';
import { COMMANDS, mutateBer, somePdu } from '../mutation/ber.js';
import { createServedRig, MAX_MESSAGE_SIZE, READER, WRITER } from '../served-rig.js';

function someMessage(random) {
  const community = random.pick([READER, WRITER, WRITER, WRITER, 'hush-unknown']);
  const pdu = somePdu(random);
  if (random.chance(0.9)) return communityMessage(random.pick([0, 1, 1]), community, pdu);
  const origin = [field(6, [43, 6, 1]), field(0x40, [192, 0, 2, 1])];
  const numbers = [integerField(random.below(7)), integerField(1), integerField(9, 0x43)];
  const trap = field(SnmpType.TrapV1, ...origin, ...numbers, field(SEQUENCE, ...pdu.varbinds.map(varbindField)));
  return field(SEQUENCE, integerField(0), field(4, community), trap);
}

function decoded(message) {
  try {
    const reader = new BerReader(message);
    reader.enterLast(SEQUENCE);
    return { version: reader.integer(), community: reader.octetsAsKey(), pdu: readPdu(reader) };
  } catch (error) {
    if (error instanceof MalformedMessage) return undefined;
    throw error;
  }
}

/** The second codec must agree with what the first has read and written. */
function checkRoundTrip(pdu) {
  const writer = new BerWriter();
  writePdu(writer, pdu);
  const bytes = Buffer.from(writer.take());
  deepEqual(readPdu(new BerReader(bytes)), pdu);
  if (!pdu.trapHeader) deepEqual(pduIn(fieldsIn(bytes)[0]), pdu);
}

function checkReply(reply, { version, community, pdu }) {
  ok(reply.length <= MAX_MESSAGE_SIZE, 'the reply is too large');
  const fields = fieldsIn(fieldsIn(reply)[0].contents);
  const { type, requestId, index } = pduIn(fields[2]);
  deepEqual(
    [fieldValue(fields[0]), fields[1].contents.toString(), type, requestId],
    [version, community, SnmpType.Response, pdu.requestId],
  );
  ok(index >= 0 && index <= pdu.varbinds.length, 'the error index names no varbind');
}

/** SNMPv1 and SNMPv2c messages, through the dispatcher. */
export default {
  name: 'ber',
  round: 200,
  async start() {
    const { engine, subagent, managerWith, deliver, checkHealth } = await createServedRig();
    const manager = managerWith({ community: READER });
    const drops = () => engine.counters.inASNParseErrs + engine.counters.inBadVersions;
    return {
      async attempt(random) {
        const message = mutateBer(random, someMessage(random));
        const request = decoded(message);
        if (request) checkRoundTrip(request.pdu);

        const dropsBefore = drops();
        subagent.received.length = 0;
        const reply = await deliver(message);
        const isAccepted = drops() === dropsBefore;
        ok(request || !isAccepted, 'a malformed message was not counted');
        // What is due would otherwise rest on the product's own word. SNMPv2c can carry every command that parses.
        ok(isAccepted || request?.version !== 1 || !COMMANDS.includes(request.pdu.type), 'a good message was dropped');
        const isDue = isAccepted && [READER, WRITER].includes(request.community) && COMMANDS.includes(request.pdu.type);
        equal(reply !== undefined, isDue, 'a reply is missing, or is not due');
        if (reply) checkReply(reply, request);
        ok(request?.community === WRITER || !subagent.types.includes('TestSet'), 'a set got through without the right');
        await checkHealth(manager);
        return isAccepted;
      },
    };
  },
};
