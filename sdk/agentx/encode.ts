import type { FieldWriter } from './field-writer.js';
import { AGENTX_VERSION, type Envelope, Flag, type Pdu, PduType } from './pdu.js';

/** Appends one PDU (RFC 2741 6) to the writer. */
export function encodePdu(writer: FieldWriter, envelope: Envelope, pdu: Pdu): void {
  const context = 'context' in pdu ? pdu.context : '';
  writer.littleEndian = !envelope.bigEndian;
  writer.quad(
    AGENTX_VERSION,
    pdu.type,
    (envelope.bigEndian ? Flag.BigEndian : 0) | (context ? Flag.Context : 0) | flags(pdu),
  );
  writer.uint32(envelope.sessionId);
  writer.uint32(envelope.transactionId);
  writer.uint32(envelope.packetId);
  writer.uint32(0);
  const start = writer.length;
  if (context) writer.text(context);
  encodePayload(writer, pdu);
  writer.patch(start - 4, writer.length - start);
}

function flags(pdu: Pdu): number {
  if (pdu.type === PduType.Register) return pdu.instance ? Flag.Instance : 0;
  if (pdu.type === PduType.IndexAllocate) return { specific: 0, any: Flag.AnyIndex, new: Flag.NewIndex }[pdu.choice];
  return 0;
}

function encodePayload(writer: FieldWriter, pdu: Pdu): void {
  switch (pdu.type) {
    case PduType.Response:
      writer.uint32(pdu.upTime);
      writer.pair(pdu.error, pdu.index);
      writer.varbinds(pdu.varbinds);
      break;
    case PduType.Get:
    case PduType.GetNext:
    case PduType.GetBulk:
      if (pdu.type === PduType.GetBulk) writer.pair(pdu.nonRepeaters, pdu.maxRepetitions);
      for (const range of pdu.ranges) {
        writer.oid(range.start, range.include);
        writer.oid(range.end);
      }
      break;
    case PduType.TestSet:
    case PduType.Notify:
    case PduType.IndexAllocate:
    case PduType.IndexDeallocate:
      writer.varbinds(pdu.varbinds);
      break;
    case PduType.Open:
      writer.quad(pdu.timeout, 0, 0);
      writer.oid(pdu.id);
      writer.text(pdu.description);
      break;
    case PduType.Close:
      writer.quad(pdu.reason, 0, 0);
      break;
    case PduType.Register:
    case PduType.Unregister:
      writer.quad(pdu.type === PduType.Register ? pdu.timeout : 0, pdu.priority, pdu.rangeSubid);
      writer.oid(pdu.subtree);
      if (pdu.rangeSubid !== 0) writer.uint32(pdu.upperBound);
      break;
    case PduType.AddAgentCaps:
    case PduType.RemoveAgentCaps:
      writer.oid(pdu.id);
      if (pdu.type === PduType.AddAgentCaps) writer.text(pdu.description);
      break;
  }
}
