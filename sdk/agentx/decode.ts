import { FieldReader, MalformedPdu, uint32At } from './field-reader.js';
import { AGENTX_VERSION, type Envelope, Flag, HEADER_BYTES, type Pdu, PduType } from './pdu.js';

/** Stands for a PDU whose header could be read and whose payload could not. */
export interface Unparsable {
  readonly type: 'unparsable';
  readonly claimedType: number;
  readonly cause: string;
}

export function decodeEnvelope(bytes: Uint8Array, start: number): Envelope {
  const bigEndian = isBigEndian(bytes, start);
  return {
    sessionId: uint32At(bytes, start + 4, bigEndian),
    transactionId: uint32At(bytes, start + 8, bigEndian),
    packetId: uint32At(bytes, start + 12, bigEndian),
    bigEndian,
  };
}

/** The size of the whole PDU whose header is at `start`. */
export function pduBytes(bytes: Uint8Array, start: number): number {
  return HEADER_BYTES + uint32At(bytes, start + 16, isBigEndian(bytes, start));
}

function isBigEndian(bytes: Uint8Array, start: number): boolean {
  return ((bytes[start + 2] as number) & Flag.BigEndian) !== 0;
}

/** Reads the PDU between `start` and `end`, header included. Never throws for bad input. */
export function decodePdu(bytes: Uint8Array, start: number, end: number): Pdu | Unparsable {
  const type = bytes[start + 1] as number;
  try {
    if (bytes[start] !== AGENTX_VERSION) throw new MalformedPdu(`AgentX version ${bytes[start]} is not supported`);
    if ((end - start) % 4 !== 0) throw new MalformedPdu('the length of the payload is not a multiple of 4');
    const reader = new FieldReader(bytes, start + HEADER_BYTES, end, isBigEndian(bytes, start));
    return decodePayload(reader, type, bytes[start + 2] as number);
  } catch (error) {
    if (!(error instanceof MalformedPdu)) throw error;
    return { type: 'unparsable', claimedType: type, cause: error.message };
  }
}

function decodePayload(reader: FieldReader, type: number, flags: number): Pdu {
  switch (type) {
    case PduType.Response:
      return flags & Flag.Context ? pastStrayContext(reader, readResponse) : readResponse(reader);
    case PduType.Get:
    case PduType.GetNext:
    case PduType.GetBulk: {
      const context = contextOf(reader, flags);
      const nonRepeaters = type === PduType.GetBulk ? reader.uint16() : 0;
      const maxRepetitions = type === PduType.GetBulk ? reader.uint16() : 0;
      return { type, context, ranges: reader.ranges(), nonRepeaters, maxRepetitions };
    }
    case PduType.TestSet:
    case PduType.Notify:
      return { type, context: contextOf(reader, flags), varbinds: reader.varbinds() };
    case PduType.CommitSet:
    case PduType.UndoSet:
    case PduType.CleanupSet:
      return { type };
    case PduType.Open:
      return flags & Flag.Context ? pastStrayContext(reader, readOpen) : readOpen(reader);
    case PduType.Close:
      return flags & Flag.Context ? pastStrayContext(reader, readClose) : readClose(reader);
    case PduType.Register:
    case PduType.Unregister: {
      const context = contextOf(reader, flags);
      const [timeout, priority, rangeSubid] = [reader.uint8(), reader.uint8(), reader.uint8()];
      reader.skip(1);
      const subtree = reader.oid();
      const upperBound = rangeSubid === 0 ? 0 : reader.uint32();
      return {
        type,
        context,
        timeout,
        priority,
        subtree,
        rangeSubid,
        upperBound,
        instance: (flags & Flag.Instance) !== 0,
      };
    }
    case PduType.Ping:
      return { type, context: contextOf(reader, flags) };
    case PduType.IndexAllocate:
    case PduType.IndexDeallocate: {
      // RFC 2741 7.1.2: NEW_INDEX is looked at first.
      const choice = flags & Flag.NewIndex ? 'new' : flags & Flag.AnyIndex ? 'any' : 'specific';
      return { type, context: contextOf(reader, flags), choice, varbinds: reader.varbinds() };
    }
    case PduType.AddAgentCaps:
    case PduType.RemoveAgentCaps: {
      const context = contextOf(reader, flags);
      return { type, context, id: reader.oid(), description: type === PduType.AddAgentCaps ? reader.text() : '' };
    }
    default:
      throw new MalformedPdu(`${type} is not a type of PDU`);
  }
}

function contextOf(reader: FieldReader, flags: number): string {
  return flags & Flag.Context ? reader.text() : '';
}

function readOpen(reader: FieldReader): Pdu {
  const timeout = reader.uint8();
  reader.skip(3);
  return { type: PduType.Open, timeout, id: reader.oid(), description: reader.text() };
}

function readClose(reader: FieldReader): Pdu {
  return { type: PduType.Close, reason: reader.uint8() };
}

function readResponse(reader: FieldReader): Pdu {
  const upTime = reader.uint32();
  const error = reader.uint16();
  const index = reader.uint16();
  return { type: PduType.Response, upTime, error, index, varbinds: reader.varbinds() };
}

/**
 * Open, Close and Response have no context (RFC 2741 6.1.1), though a Response may repeat the request's flag (7.2.2).
 * Net-SNMP writes a context wherever the flag is set, as in all that `agentxtrap -c` sends, so the payload has to tell.
 */
function pastStrayContext(reader: FieldReader, read: (reader: FieldReader) => Pdu): Pdu {
  const start = reader.at;
  try {
    const context = reader.octets();
    // Otherwise it is a small sysUpTime, timeout or reason, and the fields that follow.
    if (context.length > 0 && !context.includes(0)) return read(reader);
  } catch (error) {
    if (!(error instanceof MalformedPdu)) throw error;
  }
  reader.at = start;
  return read(reader);
}
