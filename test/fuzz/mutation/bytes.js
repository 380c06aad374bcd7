/** Where integers change their width or their sign. */
export const EDGES = [
  0,
  1,
  2,
  3,
  4,
  5,
  39,
  40,
  127,
  128,
  129,
  255,
  256,
  65_535,
  65_536,
  2 ** 31 - 1,
  2 ** 31,
  2 ** 32 - 1,
];
/** Around the sizes that the protocols allow for addresses, digests, names and strings. */
export const SIZES = [0, 1, 3, 4, 5, 8, 12, 16, 32, 33, 127, 128, 255, 256, 1500];

export const spliced = (bytes, at, count, ...inserted) =>
  Buffer.concat([bytes.subarray(0, at), ...inserted, bytes.subarray(at + count)]);

/** One change that knows nothing of the format. */
export function mutateBytes(random, bytes) {
  const at = random.below(bytes.length);
  const count = random.between(1, 8);
  return random.either(
    () => spliced(bytes, at, 1, Buffer.of(bytes[at] ^ (1 << random.below(8)))),
    () => spliced(bytes, at, 1, Buffer.of(bytes[at] + random.pick([-1, 1]))),
    () => spliced(bytes, at, 1, Buffer.of(random.pick([0, 0x7f, 0x80, 0x81, 0xff, random.below(256)]))),
    () => spliced(bytes, at, count),
    () => spliced(bytes, at, 0, random.bytes(count)),
    () => spliced(bytes, random.below(bytes.length), 0, bytes.subarray(at, at + 4 * count)),
    () => bytes.subarray(0, at),
  );
}

/** The same stream, as a socket or pipe might deliver it. */
export function inChunks(random, bytes) {
  const cuts = [0, ...random.list(0, 3, () => random.below(bytes.length)).sort((a, b) => a - b)];
  return cuts.map((cut, i) => bytes.subarray(cut, cuts[i + 1])).filter(({ length }) => length > 0);
}
