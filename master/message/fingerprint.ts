import { createHash } from 'node:crypto';
import { FieldWriter } from '../../sdk/agentx/field-writer.js';
import type { Varbind } from '../../sdk/smi/varbind.js';

const PLAIN_BYTES = 160;

const writer = new FieldWriter();

/** A short text that is the same for equal varbinds, and for no others. */
export function fingerprintOf(varbinds: readonly Varbind[]): string {
  writer.varbinds(varbinds);
  const bytes = writer.take();
  // A small set is spared the hash. No varbind starts with the mark that tells the two apart.
  return bytes.length <= PLAIN_BYTES
    ? bytes.toString('latin1')
    : `#${createHash('sha256').update(bytes).digest('base64')}`;
}
