import type { Oid } from './oid.js';

/** The tag of a value. BER (RFC 3416 3) and AgentX (RFC 2741 5.4) use the same numbers. */
export const ValueType = {
  Integer: 2,
  OctetString: 4,
  Null: 5,
  ObjectIdentifier: 6,
  IpAddress: 64,
  Counter32: 65,
  Gauge32: 66,
  TimeTicks: 67,
  Opaque: 68,
  Counter64: 70,
  NoSuchObject: 128,
  NoSuchInstance: 129,
  EndOfMibView: 130,
} as const;
export type ValueType = (typeof ValueType)[keyof typeof ValueType];

/** 32-bit types are numbers, Counter64 is a bigint, the three string types are bytes, and exceptions are null. */
export type WireValue = number | bigint | Uint8Array | Oid | null;

export interface Varbind {
  readonly name: Oid;
  readonly type: ValueType;
  readonly value: WireValue;
}

export const NO_VARBINDS: readonly Varbind[] = [];

/** Whether the varbind says that there is no value: noSuchObject, noSuchInstance or endOfMibView. */
export function isException(varbind: Varbind): boolean {
  return varbind.type >= ValueType.NoSuchObject;
}

export function valueless(name: Oid, type: ValueType): Varbind {
  return { name, type, value: null };
}
