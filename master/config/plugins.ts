import { stat } from 'node:fs/promises';
import { refusal } from './faults.js';
import type { PluginSource } from './model.js';
import { list, originOf, type Place, type Reader } from './reader.js';
import { path } from './scalars.js';
import { findEntry, notSupported, section } from './section.js';
import type { Value } from './yaml-tree.js';

const fields = section({ directory: readDirectory }, { required: { directory: './plugins' }, shorthand: 'directory' });

export const plugins: Reader<PluginSource[]> = list(readSource, { identify: ({ directory }) => directory });

async function readSource(value: Value, place: Place): Promise<PluginSource> {
  // Such an entry has other keys and no directory, none of which is worth a fault of its own.
  const bundled = findEntry(value, 'bundled');
  if (bundled) throw refusal(bundled.line, notSupported(bundled, 'bundled subagents'));
  return { ...(await fields(value, place)), origin: originOf(value, place) };
}

async function readDirectory(value: Value, place: Place): Promise<string> {
  const directory = await path(value, place);
  const fault = await stat(directory).then(
    (stats) => (stats.isDirectory() ? undefined : 'is not a directory; name the folder that holds the plugins'),
    ({ code }: NodeJS.ErrnoException) =>
      code === 'ENOENT' || code === 'ENOTDIR'
        ? 'does not exist; create the directory or correct the path'
        : `cannot be reached (${code}); check the path and its permissions`,
  );
  if (fault) throw refusal(value.line, `${JSON.stringify(directory)} ${fault}`);
  return directory;
}
