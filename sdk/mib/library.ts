import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { groupBy } from '../objects/group-by.js';
import { baseModules } from './base-modules.js';
import { parseModules } from './parse-modules.js';
import { decodeMib, Source } from './source.js';
import type { WrittenModule } from './syntax-tree.js';

export const MAX_FILE_BYTES = 32 * 1024 * 1024;
/** A file with one of these endings is not searched for modules. Any other may be a MIB. */
const NOT_A_MIB = /^\.|\.(?:[cm]?[jt]s|json|ya?ml|py|zip|t?gz|tar|xz|bz2|7z|pdf|png|jpe?g|exe|so|o|iso|deb|log)$/i;
/** Comments may come between the name and the keyword. */
const HEADER = /^[ \t]*(\w[\w-]{0,127})(?:\s|--[^\n]{0,400}\n){1,400}(?:\{[^{}]{0,400}\}\s{0,80})?DEFINITIONS\b/gm;

export interface ParsedFile {
  readonly source: Source;
  readonly modules: readonly WrittenModule[];
}

/** Vendors are not consistent in the case and the dashes of a module's name. */
const spelling = (name: string) => name.toUpperCase().replaceAll('_', '-');

/** Finds modules by their names, whatever their files are called. Each file is read only if it has to be. */
export class Library {
  readonly base = baseModules();
  readonly #files = new Map<string, ParsedFile>();
  readonly #folders = new Map<string, Folder>();

  /** Throws an Error that names the file and the cause if it cannot be read. */
  read(file: string): ParsedFile {
    const key = resolve(file);
    let parsed = this.#files.get(key);
    if (!parsed) {
      const source = new Source(file, readText(file));
      parsed = { source, modules: parseModules(source) };
      this.#files.set(key, parsed);
    }
    return parsed;
  }

  /** The first folder that has the module wins; within it, a file that is named after the module. */
  find(name: string, folders: readonly string[]): WrittenModule | undefined {
    const base = this.base.get(name) ?? [...this.base].find(([each]) => spelling(each) === spelling(name))?.[1];
    if (base) return base;
    for (const path of folders) {
      const folder = this.#folders.get(path) ?? new Folder(path);
      this.#folders.set(path, folder);
      const module = this.#firstIn(folder.namedAfter(name), name) ?? this.#firstIn(folder.declaring(name), name);
      if (module) return module;
    }
    return undefined;
  }

  #firstIn(files: readonly string[], name: string): WrittenModule | undefined {
    for (const file of files) {
      const module = orNothing(() => moduleNamed(this.read(file).modules, name));
      if (module) return module;
    }
    return undefined;
  }
}

const bySpelling = new WeakMap<readonly WrittenModule[], Map<string, WrittenModule>>();

export function moduleNamed(modules: readonly WrittenModule[], name: string): WrittenModule | undefined {
  let index = bySpelling.get(modules);
  if (!index) {
    // The first of a name wins, and an exact name wins over another spelling.
    const backwards = modules.toReversed();
    index = new Map([
      ...backwards.map((module) => [`~${spelling(module.name)}`, module] as const),
      ...backwards.map((module) => [module.name, module] as const),
    ]);
    bySpelling.set(modules, index);
  }
  return index.get(name) ?? index.get(`~${spelling(name)}`);
}

class Folder {
  readonly #files: readonly string[];
  readonly #byStem: ReadonlyMap<string, string[]>;
  #byModule: ReadonlyMap<string, { file: string }[]> | undefined;

  constructor(path: string) {
    const entries = orNothing(() => readdirSync(path)) ?? [];
    this.#files = entries
      .filter((entry) => !NOT_A_MIB.test(entry))
      .sort()
      .map((entry) => join(path, entry));
    this.#byStem = groupBy(this.#files, (file) => spelling(basename(file).replace(/\.[^.]*$/, '')));
  }

  namedAfter(module: string): readonly string[] {
    return this.#byStem.get(spelling(module)) ?? [];
  }

  /** Reads the whole folder, once. */
  declaring(module: string): string[] {
    this.#byModule ??= groupBy(
      this.#files.flatMap((file) =>
        Array.from((orNothing(() => readText(file)) ?? '').matchAll(HEADER), ([, name = '']) => ({ file, name })),
      ),
      ({ name }) => spelling(name),
    );
    return (this.#byModule.get(spelling(module)) ?? []).map(({ file }) => file);
  }
}

const CAUSES: Readonly<Record<string, string>> = { ENOENT: 'there is no such file', EACCES: 'permission denied' };

function readText(file: string): string {
  try {
    const stats = statSync(file);
    if (!stats.isFile()) throw new Error('this is not a regular file');
    if (stats.size > MAX_FILE_BYTES) throw new Error(`the file is over the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB`);
    // The files of /proc claim to be empty, and some of them never end.
    return stats.size === 0 ? '' : decodeMib(readFileSync(file));
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new Error(`${file}: ${CAUSES[code] ?? message}`, { cause: error });
  }
}

/** What cannot be read on the search path is just not where the module is. */
function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
