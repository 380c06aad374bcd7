import { formatOid } from '../../sdk/smi/oid.js';
import { type ReceivedInstance, type TypedValue, ValueCodec } from '../../sdk/smi/typed-value.js';
import { ValueType, type Varbind } from '../../sdk/smi/varbind.js';
import { badArgument, fields, parsing } from './arguments.js';
import { readOid } from './oid-names.js';

const VALUELESS = ['Null', 'NoSuchObject', 'NoSuchInstance', 'EndOfMibView'] as const;
const UNSIGNED: readonly unknown[] = ['Counter32', 'Gauge32', 'Unsigned32', 'TimeTicks', 'Counter64'];

/**
 * One varbind from a peer. `type` tells what `value` is.
 *
 * @example
 * if (reading.type === 'Counter64') total += reading.value; // a bigint
 */
export type Reading =
  ReceivedInstance | { readonly oid: string; readonly type: (typeof VALUELESS)[number]; readonly value: null };

const codec = new ValueCodec(() => performance.timeOrigin);

export function toReading(varbind: Varbind): Reading {
  const type = VALUELESS.find((each) => ValueType[each] === varbind.type);
  if (type) return { oid: formatOid(varbind.name), type, value: null };
  // Devices put IPv6 addresses and empty strings there, and one such cell should not end a walk.
  const isOddAddress = varbind.type === ValueType.IpAddress && (varbind.value as Uint8Array).length !== 4;
  return codec.decode(isOddAddress ? { ...varbind, type: ValueType.OctetString } : varbind);
}

/** Checks an `Instance`. */
export function toVarbind(place: string, instance: unknown): Varbind {
  const { oid, type, value } = fields(place, instance, ['oid', 'type', 'value']);
  const name = parsing(`${place}.oid`, () => readOid(oid));
  const varbind = parsing(place, () =>
    type === 'ObjectIdentifier'
      ? { name, type: ValueType.ObjectIdentifier, value: readOid(value) }
      : codec.encode(name, { type, value } as TypedValue),
  );
  // An agent's own counters wrap and its gauges latch, but a manager must send what it was given.
  if (UNSIGNED.includes(type) && String(varbind.value) !== String(value))
    throw badArgument(place, `the value is too large for a ${type}`);
  return varbind;
}
