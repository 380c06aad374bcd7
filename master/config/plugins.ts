import { refusal } from './faults.js';
import { folderOf } from './folder.js';
import type { PluginSource } from './model.js';
import { list, originOf, type Place, type Reader } from './reader.js';
import { findEntry, notSupported, section } from './section.js';
import type { Value } from './yaml-tree.js';

const fields = section(
  { directory: folderOf('plugins') },
  { required: { directory: './plugins' }, shorthand: 'directory' },
);

export const plugins: Reader<PluginSource[]> = list(readSource, { identify: ({ directory }) => directory });

async function readSource(value: Value, place: Place): Promise<PluginSource> {
  // Such an entry has other keys and no directory, none of which is worth a fault of its own.
  const bundled = findEntry(value, 'bundled');
  if (bundled) throw refusal(bundled.line, notSupported(bundled, 'bundled subagents'));
  return { ...(await fields(value, place)), origin: originOf(value, place) };
}
