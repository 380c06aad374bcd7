import { refusal } from './faults.js';
import { folderOf } from './folder.js';
import type { BundledEntry, PluginEntry } from './model.js';
import { completeSettings, SUPERVISION_FIELDS } from './plugin-settings.js';
import { list, originOf, type Place, type Reader } from './reader.js';
import { keyword } from './scalars.js';
import { findEntry, section } from './section.js';
import type { Value } from './yaml-tree.js';

/** The readers of the bundled subagents' options. */
const BUNDLED = {
  interfaces: () => import('./bundled/interfaces.js'),
  host: () => import('./bundled/host.js'),
  ip: () => import('./bundled/ip.js'),
  scripts: () => import('./bundled/scripts.js'),
  overrides: () => import('./bundled/overrides.js'),
};

export type BundledName = keyof typeof BUNDLED;

const bundledName = keyword(Object.keys(BUNDLED) as BundledName[]);

const directoryFields = section(
  // With `bundled` among its keys, a slip in that word gets the right suggestion.
  { directory: folderOf('plugins'), bundled: () => undefined },
  { shorthand: 'directory' },
);

export const plugins: Reader<PluginEntry[]> = list(readEntry, {
  identify: (entry) => ('bundled' in entry ? entry.bundled : entry.directory),
});

async function readEntry(value: Value, place: Place): Promise<PluginEntry> {
  const bundled = findEntry(value, 'bundled');
  if (bundled) return readBundled(await bundledName(bundled.value, { ...place, subject: '"bundled"' }), value, place);
  const { directory } = await directoryFields(value, place);
  if (!directory)
    throw refusal(value.line, 'the entry names no plugins; add "directory: ./plugins" or "bundled: host"');
  return { directory, origin: originOf(value, place) };
}

async function readBundled(name: BundledName, value: Value, place: Place): Promise<BundledEntry> {
  const options: Reader<object> = (await BUNDLED[name]()).options;
  const fields = section({ bundled: bundledName, options, ...SUPERVISION_FIELDS });
  const { bundled: _, ...written } = await fields(value, place);
  return { bundled: name, settings: completeSettings(written, value), origin: originOf(value, place) };
}
