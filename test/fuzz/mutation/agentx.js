import { deepEqual, notEqual } from 'node:assert/strict';
import { decodeEnvelope, decodePdu } from '../../../sdk/agentx/decode.js';
import { encodePdu } from '../../../sdk/agentx/encode.js';
import { FieldWriter } from '../../../sdk/agentx/field-writer.js';
import { Framer } from '../../../sdk/agentx/framer.js';
import { Flag, HEADER_BYTES, PduType } from '../../../sdk/agentx/pdu.js';
import { SNMP_TRAP_OID } from '../../../sdk/smi/notification.js';
import { ValueType } from '../../../sdk/smi/varbind.js';
import { EDGES, mutateBytes, spliced } from './bytes.js';
import { someOid, someVarbind } from './varbinds.js';

/** A well-formed PDU. It has the fields of every type, and the encoder takes those that it needs. */
export function someAgentxPdu(random, typeName) {
  const subtree = someOid(random);
  const rangeSubid = random.chance(0.3) ? random.between(1, subtree.length) : 0;
  const range = () => ({
    start: someOid(random),
    include: random.chance(0.3),
    end: random.pick([[], someOid(random)]),
  });
  const trap = { name: SNMP_TRAP_OID, type: ValueType.ObjectIdentifier, value: someOid(random) };
  const hasContext = !/^(Open|Close|Response|(Commit|Undo|Cleanup)Set)$/.test(typeName) && random.chance(0.15);
  return {
    type: PduType[typeName],
    context: hasContext ? random.pick(['blue', 'é'.repeat(17), '__proto__']) : '',
    ...{ timeout: random.below(4), id: someOid(random), description: 'fuzz (agentxd SDK)', reason: random.below(8) },
    ...{ subtree, rangeSubid, upperBound: random.pick(EDGES), priority: random.below(3), instance: random.chance(0.2) },
    ...{ ranges: random.list(0, 4, range), nonRepeaters: random.below(3), maxRepetitions: random.pick(EDGES) & 0xffff },
    ...{ upTime: random.pick(EDGES), error: random.pick([0, 0, 0, 1, 5, 14, 257, 263]), index: random.below(3) },
    choice: random.pick(['specific', 'any', 'new']),
    varbinds: [...(typeName === 'Notify' ? [trap] : []), ...random.list(0, 3, () => someVarbind(random))],
  };
}

export function encoded(envelope, pdu) {
  const writer = new FieldWriter();
  encodePdu(writer, envelope, pdu);
  return Buffer.from(writer.take());
}

/** Changes flags, counts and whole words. The header's length is then made right, so the stream stays in step. */
export function mutateAgentx(random, bytes) {
  const word = (value, pdu) => {
    const little = Buffer.from(Uint32Array.of(value).buffer);
    return pdu[2] & Flag.BigEndian ? little.reverse() : little;
  };
  const changed = random.repeatedly(bytes, (pdu) => {
    const payload = pdu.subarray(HEADER_BYTES);
    const at = HEADER_BYTES + 4 * random.below(payload.length >> 2);
    return random.either(
      () => spliced(pdu, 1, 1, Buffer.of(random.below(20))),
      () => spliced(pdu, 2, 1, Buffer.of(pdu[2] ^ (1 << random.below(8)))),
      () => spliced(pdu, 4 * random.below(4), 4, word(random.pick(EDGES), pdu)),
      () => spliced(pdu, at, 4, word(random.pick(EDGES), pdu)),
      () => spliced(pdu, at, 4, word(random.below(5), pdu)),
      () => spliced(pdu, at + random.below(4), 1, Buffer.of(random.pick(EDGES))),
      () => spliced(pdu, at + random.below(4), 1, Buffer.of(random.below(8))),
      () => spliced(pdu, at, 4 * random.between(1, 3)),
      () => spliced(pdu, at, 0, pdu.subarray(at, at + 4 * random.between(1, 12))),
      () => Buffer.concat([pdu.subarray(0, HEADER_BYTES), mutateBytes(random, payload)]),
    );
  });
  return spliced(changed, 16, 4, word(changed.length - HEADER_BYTES, changed));
}

/** Whether the decoder accepts it. What it has accepted must come back the same from the encoder. */
export function decodes(bytes) {
  const pdu = decodePdu(bytes, 0, bytes.length);
  if (pdu.type === 'unparsable') return false;
  const again = encoded(decodeEnvelope(bytes, 0), pdu);
  // These have no meaning in PDUs that withdraw something, and are not sent.
  const unsent = {
    [PduType.Unregister]: { timeout: 0, instance: false },
    [PduType.IndexDeallocate]: { choice: 'specific' },
  }[pdu.type];
  deepEqual(decodePdu(again, 0, again.length), { ...pdu, ...unsent });
  return true;
}

/** Its `alter` lets `earlier` PDUs through and changes the next, of which `isAccepted` then says whether it decodes. */
export function oneMutation(random, earlier) {
  let passed = 0;
  const mutation = {
    isAccepted: false,
    alter(intact) {
      if (passed++ !== earlier) return intact;
      const bytes = mutateAgentx(random, intact);
      mutation.isAccepted = decodes(bytes);
      return bytes;
    },
  };
  return mutation;
}

/** The far end of the product's channel. Whatever the product sends must parse. */
export class RawPeer {
  isClosed = false;

  constructor(channel, receive) {
    this.channel = channel;
    const framer = new Framer((bytes, start, end) => {
      const pdu = decodePdu(bytes, start, end);
      notEqual(pdu.type, 'unparsable', `it sent a malformed PDU: ${pdu.cause}`);
      receive(decodeEnvelope(bytes, start), pdu);
    });
    channel.start(
      (chunk) => framer.push(chunk),
      () => {
        this.isClosed = true;
      },
    );
  }

  send(envelope, pdu) {
    this.channel.write(encoded(envelope, pdu));
  }
}
