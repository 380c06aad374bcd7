import { quote } from './faults.js';
import type { PluginSettings } from './model.js';
import { readOptions } from './plugin-options.js';
import { list, optional, readYamlFile } from './reader.js';
import { keyword, oid, parsed } from './scalars.js';
import { section } from './section.js';

const MEGABYTE = 1024 ** 2;
const MIN_MEGABYTES = 16;
const MAX_GIGABYTES = 1024;

export const DEFAULT_PLUGIN_SETTINGS: PluginSettings = Object.freeze({
  isolation: 'worker',
  options: Object.freeze({}),
  memory: 256 * MEGABYTE,
});

const fields = section(
  {
    isolation: optional(keyword(['worker', 'process'])),
    options: readOptions,
    allow: list(oid),
    memory: optional(parsed(parseMemory)),
  },
  { unsupported: new Map([['command', 'a program in place of a module']]) },
);

/** Reads a plugin's `NAME.yaml`, which must exist. Throws an OperatorError as `loadConfig` does. */
export async function loadPluginSettings(file: string): Promise<PluginSettings> {
  return { ...DEFAULT_PLUGIN_SETTINGS, ...(await readYamlFile(file, fields)) };
}

function parseMemory(text: string): number {
  const refuse = (fix: string) => new RangeError(`"memory" cannot be ${quote(text)}; ${fix}`);
  const [, amount, prefix] = /^(\d+(?:\.\d+)?)\s*([kmg])(?:i?b|i)?$/i.exec(text) ?? [];
  if (!amount || !prefix) throw refuse('write a number and its unit, such as 256MB or 1.5GB');
  const bytes = Math.round(Number(amount) * 1024 ** ('kmg'.indexOf(prefix.toLowerCase()) + 1));
  if (bytes < MIN_MEGABYTES * MEGABYTE) throw refuse(`write at least ${MIN_MEGABYTES}MB`);
  if (bytes > MAX_GIGABYTES * 1024 * MEGABYTE) throw refuse(`write at most ${MAX_GIGABYTES}GB`);
  return bytes;
}
