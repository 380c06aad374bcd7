import type { Oid } from '../../sdk/smi/oid.js';
import { ValueType, type Varbind } from '../../sdk/smi/varbind.js';
import { firstSubid } from './ber-writer.js';

// Exactly what BerWriter will write, so that a reply can be cut to fit before it is encoded.

/** A tag and a length, for contents of 256 to 65,535 bytes. */
export const LONG_HEADER_BYTES = 4;

export function fieldBytes(contents: number): number {
  return contents + (contents < 0x80 ? 2 : contents < 0x100 ? 3 : LONG_HEADER_BYTES);
}

export function integerBytes(value: number): number {
  return 2 + digits(value);
}

export function varbindBytes({ name, type, value }: Varbind): number {
  let contents = 0;
  if (typeof value === 'number') contents = digits(value);
  else if (typeof value === 'bigint')
    contents = value < 0x1_0000_0000n ? digits(Number(value)) : 4 + digits(Number(value >> 32n));
  else if (value !== null) contents = type === ValueType.ObjectIdentifier ? oidContents(value as Oid) : value.length;
  return fieldBytes(fieldBytes(oidContents(name)) + fieldBytes(contents));
}

export function varbindsBytes(varbinds: readonly Varbind[]): number {
  let bytes = 0;
  for (const varbind of varbinds) bytes += varbindBytes(varbind);
  return bytes;
}

function digits(value: number): number {
  const magnitude = value < 0 ? -value - 1 : value;
  return magnitude < 0x80 ? 1 : magnitude < 0x8000 ? 2 : magnitude < 0x80_0000 ? 3 : magnitude < 0x8000_0000 ? 4 : 5;
}

function oidContents(oid: Oid): number {
  let bytes = subidBytes(firstSubid(oid));
  for (let i = 2; i < oid.length; i++) bytes += subidBytes(oid[i] as number);
  return bytes;
}

function subidBytes(subid: number): number {
  return subid < 0x80 ? 1 : subid < 0x4000 ? 2 : subid < 0x20_0000 ? 3 : subid < 0x1000_0000 ? 4 : 5;
}
