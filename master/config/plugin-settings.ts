import { quote, refusal } from './faults.js';
import type { PluginSettings } from './model.js';
import { oid, withNames } from './oids.js';
import { readOptions } from './plugin-options.js';
import { list, optional, type Place, type Reader, readYamlFile } from './reader.js';
import { account, integer, keyword, parsed, textOf } from './scalars.js';
import { refusalAt, section } from './section.js';
import type { Value } from './yaml-tree.js';

const MEGABYTE = 1024 ** 2;
const MIN_MEGABYTES = 16;
const MAX_GIGABYTES = 1024;

export const DEFAULT_PLUGIN_SETTINGS: PluginSettings = Object.freeze({
  isolation: 'worker',
  options: Object.freeze({}),
  memory: 256 * MEGABYTE,
  startTimeout: 10,
});

const words = list(textOf, {
  ifEmpty: '"command" is empty; write a program and its arguments, such as [python3, ./agent.py]',
});

/** No shell ever reads it, so a command line written as one value would be taken for the name of a program. */
const command: Reader<string[]> = (value, place) => {
  if (value.kind !== 'text' || !/\s/.test(value.text)) return words(value, place);
  throw refusal(
    value.line,
    '"command" is not run by a shell; write each word as an item, such as [python3, ./agent.py]',
  );
};

/** The keys that a bundled subagent takes as well. */
export const SUPERVISION_FIELDS = {
  isolation: optional(keyword(['worker', 'process'])),
  allow: list(oid),
  omit: list(oid),
  memory: optional(parsed(parseMemory)),
  startTimeout: optional(integer(1, 3600, 'a whole number of seconds')),
  user: optional(account),
};

const fields = section({ ...SUPERVISION_FIELDS, options: readOptions, command });

async function readSettings(value: Value, place: Place): Promise<PluginSettings> {
  return completeSettings(await fields(value, place), value);
}

/** Fills in the defaults of the settings that were written at `value`. */
export function completeSettings(written: Partial<PluginSettings>, value: Value): PluginSettings {
  const needsProcess = (['command', 'user'] as const).find((key) => written[key] !== undefined);
  if (needsProcess && written.isolation === 'worker') {
    throw refusalAt(value, needsProcess, `"${needsProcess}" needs a process of its own; write "isolation: process"`);
  }
  return { ...DEFAULT_PLUGIN_SETTINGS, ...(needsProcess && { isolation: 'process' }), ...written };
}

/** Reads a plugin's `NAME.yaml`, which must exist. Throws an OperatorError as `loadConfig` does. */
export function loadPluginSettings(file: string, mibs: readonly string[] = []): Promise<PluginSettings> {
  return readYamlFile(file, withNames(mibs, readSettings));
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
