import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { groupBy } from '../../sdk/objects/group-by.js';

/** The files of one plugin, as they lie in its directory. */
export interface PluginSource {
  readonly name: string;
  readonly folder: string;
  /** What messages call it: the module, the package folder, or else the settings file. */
  readonly path: string;
  /** Module files and package folders. There should be one, or none with `command`. */
  readonly modules: readonly string[];
  /** There should be at most one. */
  readonly settingsFiles: readonly string[];
}

const MODULE = /\.m?[jt]s$/i;
const SETTINGS = /\.ya?ml$/i;
/** Editors' and Kubernetes's hidden files, private modules, declarations, tests, and a package manager's files. */
const IGNORED = /^[._#~]|\.(d|test|spec)\.m?[jt]s$|^node_modules$|^pnpm-.*\.yaml$/i;

/** A directory that does not exist has no plugins. Throws if it cannot be read. */
export async function discoverPlugins(folder: string): Promise<PluginSource[]> {
  const entries = await readdir(folder).catch((error: NodeJS.ErrnoException) =>
    error.code === 'ENOENT' ? [] : Promise.reject(error),
  );
  const files = await Promise.all(
    entries
      .filter((entry) => !IGNORED.test(entry))
      .sort()
      .map((entry) => classify(folder, entry)),
  );
  return [...groupBy(files.flat(), (file) => file.name)].map(([name, own]) => {
    const paths = (isSettings: boolean) =>
      own.filter((file) => file.isSettings === isSettings).map((file) => file.path);
    const [modules, settingsFiles] = [paths(false), paths(true)];
    return { name, folder, path: (modules[0] ?? settingsFiles[0]) as string, modules, settingsFiles };
  });
}

async function classify(folder: string, entry: string): Promise<{ name: string; path: string; isSettings: boolean }[]> {
  const path = join(folder, entry);
  const stats = await stat(path).catch(() => undefined);
  if (stats?.isDirectory()) {
    const isPackage = await stat(join(path, 'package.json')).then(Boolean, () => false);
    return isPackage ? [{ name: entry, path, isSettings: false }] : [];
  }
  const kind = [MODULE, SETTINGS].find((extension) => extension.test(entry));
  return kind && stats?.isFile() ? [{ name: entry.replace(kind, ''), path, isSettings: kind === SETTINGS }] : [];
}
