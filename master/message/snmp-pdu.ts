import type { Outcome } from '../../sdk/agentx/pdu.js';
import { type BerReader, MalformedMessage } from './ber-reader.js';
import { integerBytes, LONG_HEADER_BYTES } from './ber-size.js';
import type { BerWriter } from './ber-writer.js';
import { readV1TrapHeader, type V1TrapHeader, writeV1Trap } from './v1-trap.js';

/** RFC 3416 3, and the Trap-PDU of RFC 1157. */
export const SnmpType = {
  Get: 0xa0,
  GetNext: 0xa1,
  Response: 0xa2,
  Set: 0xa3,
  TrapV1: 0xa4,
  GetBulk: 0xa5,
  Inform: 0xa6,
  Trap: 0xa7,
  Report: 0xa8,
} as const;
export type SnmpType = (typeof SnmpType)[keyof typeof SnmpType];

/** In a GetBulk, `error` is non-repeaters and `index` is max-repetitions. */
export interface SnmpPdu extends Outcome {
  readonly type: SnmpType;
  readonly requestId: number;
  /** In an SNMPv1 trap, in place of the three numbers. */
  readonly trapHeader?: V1TrapHeader;
}

/** RFC 3411 2.8: whether the sender waits for an answer. */
export function isConfirmed(type: SnmpType): boolean {
  return type !== SnmpType.Response && type !== SnmpType.TrapV1 && type < SnmpType.Trap;
}

export function isNotificationClass(type: SnmpType): boolean {
  return type === SnmpType.TrapV1 || type === SnmpType.Trap || type === SnmpType.Inform;
}

/** Reads the PDU that ends a message. */
export function readPdu(reader: BerReader): SnmpPdu {
  const type = reader.peekTag() as SnmpType;
  if (type < SnmpType.Get || type > SnmpType.Report) throw new MalformedMessage(`${type} is not a type of PDU`);
  reader.enterLast(type);
  if (type === SnmpType.TrapV1) {
    return {
      type,
      requestId: 0,
      error: 0,
      index: 0,
      trapHeader: readV1TrapHeader(reader),
      varbinds: reader.varbinds(),
    };
  }
  // Some managers count their request IDs up to 2^32.
  const requestId = reader.integer(-(2 ** 31), 2 ** 32 - 1);
  return { type, requestId, error: reader.integer(), index: reader.integer(), varbinds: reader.varbinds() };
}

export function writePdu(writer: BerWriter, { type, requestId, error, index, varbinds, trapHeader }: SnmpPdu): void {
  const mark = writer.length;
  if (trapHeader) writeV1Trap(writer, { header: trapHeader, varbinds });
  else {
    writer.varbinds(varbinds);
    writer.integer(index);
    writer.integer(error);
    writer.integer(requestId);
  }
  writer.wrap(type, mark);
}

export function replyPdu(type: SnmpType, requestId: number, { error, index, varbinds }: Outcome): SnmpPdu {
  return { type, requestId, error, index, varbinds };
}

/** The bytes left for varbinds in a PDU of at most `pduBytes`. */
export function varbindRoom(pduBytes: number, requestId: number, errorIndex = 0): number {
  return pduBytes - 2 * LONG_HEADER_BYTES - integerBytes(requestId) - integerBytes(0) - integerBytes(errorIndex);
}
