// Net-SNMP nests numbers that SMIv2 lacks inside an Opaque: 0x9f, a tag, a length and the contents.

const PREFIX = 0x9f;
export const OpaqueTag = { Counter64: 0x76, Float: 0x78, Double: 0x79, Int64: 0x7a, UInt64: 0x7b } as const;
/** Net-SNMP formats into a buffer of 128 bytes. */
const MAX_FLOAT_CHARACTERS = 127;

export function opaqueFloat(value: number, size: 4 | 8): Buffer {
  const contents = Buffer.alloc(size);
  if (size === 4) contents.writeFloatBE(value);
  else contents.writeDoubleBE(value);
  return nested(size === 4 ? OpaqueTag.Float : OpaqueTag.Double, contents);
}

export function opaqueInteger(tag: number, value: bigint): Buffer {
  let size = 1;
  while (BigInt.asIntN(size * 8, value) !== value) size++;
  return nested(
    tag,
    Buffer.from(
      BigInt.asUintN(size * 8, value)
        .toString(16)
        .padStart(size * 2, '0'),
      'hex',
    ),
  );
}

const nested = (tag: number, contents: Buffer) => Buffer.from([PREFIX, tag, contents.length, ...contents]);

/** The number in an Opaque, if it holds one. */
export function opaqueNumber(bytes: Buffer): { label: string; text: string } | undefined {
  const [prefix, tag, size = 0] = bytes;
  const contents = bytes.subarray(3);
  if (prefix !== PREFIX || size !== contents.length || size < 1 || size > 9) return undefined;
  const float = (value: number) => {
    const sign = contents.readInt8() < 0 ? '-' : '';
    return { label: 'Float', text: (sign + sixDecimals(Math.abs(value))).slice(0, MAX_FLOAT_CHARACTERS) };
  };
  if (tag === OpaqueTag.Float && size === 4) return float(contents.readFloatBE());
  if (tag === OpaqueTag.Double && size === 8) return float(contents.readDoubleBE());
  const integer = BigInt(`0x${contents.toString('hex')}`);
  if (tag === OpaqueTag.Int64) return { label: 'Int64', text: `${BigInt.asIntN(size * 8, integer)}` };
  if (tag === OpaqueTag.UInt64) return { label: 'UInt64', text: `${integer}` };
  return tag === OpaqueTag.Counter64 ? { label: 'Counter64', text: `${integer}` } : undefined;
}

/** C's %f, which unlike toFixed never uses an exponent, and rounds a tie to even. */
function sixDecimals(magnitude: number): string {
  if (!Number.isFinite(magnitude)) return Number.isNaN(magnitude) ? 'nan' : 'inf';
  if (magnitude >= 1e21) return `${BigInt(magnitude)}.000000`;
  return /^(\d+\.\d{5}[02468])50*$/.exec(magnitude.toFixed(100))?.[1] ?? magnitude.toFixed(6);
}
