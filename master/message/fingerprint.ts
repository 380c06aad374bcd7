import { createHash } from 'node:crypto';
import { FieldWriter } from '../../sdk/agentx/field-writer.js';
import type { Varbind } from '../../sdk/smi/varbind.js';

const writer = new FieldWriter();

/** A short text that is the same for equal varbinds, and for no others. */
export function fingerprintOf(varbinds: readonly Varbind[]): string {
  writer.varbinds(varbinds);
  return createHash('sha256').update(writer.take()).digest('base64');
}
