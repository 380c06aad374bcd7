import { createHash } from 'node:crypto';
import { Packr } from 'msgpackr';

// A state file is the magic, the format as a 32-bit number, a SHA-256 of the format and the body, and the body in
// MessagePack. Every later format keeps the first two, so that an older master can tell a newer file from a damaged one.

const MAGIC = Buffer.from('agentxd\n');
const FORMAT = 1;
const CHECKSUM_AT = MAGIC.length + 4;
const BODY_AT = CHECKSUM_AT + 32;

/** Named parts, each of which belongs to one part of the master. */
export type Sections = Readonly<Record<string, unknown>>;

// Plain maps, which any MessagePack reader understands.
const packr = new Packr({ useRecords: false, copyBuffers: true, variableMapSize: true });

const checksumOf = (file: Buffer) =>
  createHash('sha256').update(file.subarray(MAGIC.length, CHECKSUM_AT)).update(file.subarray(BODY_AT)).digest();

export function encodeState(sections: Sections): Buffer {
  const file = Buffer.concat([MAGIC, Buffer.alloc(BODY_AT - MAGIC.length), packr.pack(sections)]);
  file.writeUInt32BE(FORMAT, MAGIC.length);
  checksumOf(file).copy(file, CHECKSUM_AT);
  return file;
}

export class DamagedState extends Error {}
export class NewerState extends Error {}

export function decodeState(file: Buffer): Sections {
  if (file.length < CHECKSUM_AT || !file.subarray(0, MAGIC.length).equals(MAGIC))
    throw new DamagedState('it does not begin like a state file');
  const format = file.readUInt32BE(MAGIC.length);
  if (format > FORMAT) throw new NewerState(`it has format ${format}, and this version reads up to ${FORMAT}`);
  if (!checksumOf(file).equals(file.subarray(CHECKSUM_AT, BODY_AT))) throw new DamagedState('its checksum is wrong');
  try {
    const sections = packr.unpack(file.subarray(BODY_AT));
    if (Object.getPrototypeOf(sections) === Object.prototype) return sections;
  } catch {
    // The library's message may quote the content, which has keys in it.
  }
  throw new DamagedState('its body cannot be read');
}
