import { createHash } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { reportingFaults } from '../config/faults.js';
import type { PluginSettings } from '../config/model.js';
import { DEFAULT_PLUGIN_SETTINGS, loadPluginSettings } from '../config/plugin-settings.js';
import { readTextFile } from '../config/text-file.js';
import { OperatorError } from '../operator-error.js';
import type { Bundle } from './bundle.js';
import type { PluginSource } from './discovery.js';
import type { Inputs } from './inputs.js';

/** One version of a plugin, ready to be run any number of times. */
export interface Build {
  readonly source: PluginSource;
  readonly settings: PluginSettings;
  /** Absent for a `command`. */
  readonly bundle?: Bundle;
  /** The same for two builds that would behave the same. */
  readonly identity: string;
  /** Whether it reports the time that its reads take. */
  readonly isTimed?: boolean;
}

/** The files are fine, but are no plugin. */
export class NotAPlugin extends OperatorError {}

const SCRIPT = /^[^-].*\.([cm]?[jt]s|py|pl|rb|sh|bash|php|lua|tcl|jar)$/i;
const INDEX_FILES = ['index.ts', 'index.mts', 'index.js', 'index.mjs'];

/** Runs none of the plugin's code. Throws an OperatorError; `inputs` then says which files may mend it. */
export async function buildPlugin(source: PluginSource, inputs: Inputs, mibs?: readonly string[]): Promise<Build> {
  for (const path of [...source.modules, ...source.settingsFiles]) await inputs.trust(path);
  const settingsFile = onlyOne(source.settingsFiles);
  const settings = settingsFile ? await loadPluginSettings(settingsFile, mibs) : DEFAULT_PLUGIN_SETTINGS;
  const identify = (...parts: unknown[]) =>
    createHash('sha256')
      .update(JSON.stringify([settings, ...parts]))
      .digest('hex');

  if (settings.command) {
    // Only the program and scripts count: another word may name a file that the program itself writes to.
    const paths = settings.command
      .filter((word, i) => (i === 0 ? word.includes('/') : SCRIPT.test(word)))
      .map((word) => resolve(source.folder, word));
    const stamps = await Promise.all(paths.map((path) => inputs.trust(path)));
    return { source: { ...source, path: settingsFile as string }, settings, identity: identify(stamps) };
  }

  const module = onlyOne(source.modules);
  if (!module)
    throw new NotAPlugin(`${source.path} is skipped: it has no "command", and there is no module of its name`);
  const { bundleModule } = await import('./bundle.js');
  const bundle = await bundleModule((await isFile(module)) ? module : await packageEntry(module, inputs), inputs);
  if (!bundle) {
    throw new NotAPlugin(
      `${source.path} is skipped: it has no default export; if it is not meant as a plugin, start its name with "_"`,
    );
  }
  return { source, settings, bundle, identity: identify(bundle.code, bundle.sourceMap, bundle.packages) };
}

function onlyOne(paths: readonly string[]): string | undefined {
  const [first, second] = paths;
  if (second)
    throw new OperatorError(`${first}: ${basename(second)} has the same name; remove or rename one of the two`);
  return first;
}

const isFile = (path: string) =>
  stat(path).then(
    (stats) => stats.isFile(),
    () => false,
  );

async function packageEntry(folder: string, inputs: Inputs): Promise<string> {
  const file = join(folder, 'package.json');
  await inputs.trust(file);
  const text = await reportingFaults(file, () => readTextFile(file, { maxKibibytes: 1024 }));
  let named: unknown;
  try {
    const { exports, main } = JSON.parse(text);
    named = exportedFile(exports) ?? main;
  } catch (error) {
    throw new OperatorError(`${file}: this is not a JSON object: ${(error as Error).message}`);
  }
  const candidates = typeof named === 'string' ? [named, `${named}.js`, join(named, 'index.js')] : INDEX_FILES;
  for (const path of candidates.map((candidate) => resolve(folder, candidate))) {
    await inputs.note(path);
    if (await isFile(path)) return path;
  }
  throw new OperatorError(`${file}: ${candidates[0]} does not exist; name the plugin's module in "main"`);
}

/** The main entry of a package's "exports", for an import in Node. */
function exportedFile(exports: unknown): string | undefined {
  if (typeof exports !== 'object' || exports === null) return typeof exports === 'string' ? exports : undefined;
  const applies = ([key]: [string, unknown]) =>
    Array.isArray(exports) || ['.', 'node', 'import', 'default'].includes(key);
  return Object.entries(exports)
    .filter(applies)
    .map(([, target]) => exportedFile(target))
    .find(Boolean);
}
