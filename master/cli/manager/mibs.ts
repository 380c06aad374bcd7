import { delimiter } from 'node:path';
import type { Oid } from '../../../sdk/smi/oid.js';
import { badArgument, parsing } from '../../manager/arguments.js';
import { readOid } from '../../manager/oid-names.js';
import { builtInNames, ROOTS } from '../../names/built-in.js';
import type { Definition } from '../../names/definition.js';
import { MibFolders, usualFolders } from '../../names/mib-folders.js';
import { NameTree } from '../../names/name-tree.js';
import { Names } from '../../names/names.js';
import { hasNames } from '../../names/written-name.js';
import { statsOf } from '../stats-of.js';
import type { Flags } from './flags.js';

const ONLY_ROOTS = new NameTree(ROOTS);

/** The names of one command: those that are built in, that -m or MIBS load, and that its arguments need. */
export class Mibs {
  /** Those that come before the usual ones. */
  readonly folders: readonly string[];
  readonly #names: Names;
  readonly #isNumeric: boolean;
  #shapesOutput: boolean;

  /** `configured` are folders that are searched after those of -M. */
  constructor({ m, M }: Flags, isNumeric: boolean, configured: readonly string[] = []) {
    this.folders = [...foldersOf(M), ...configured];
    const folders = new MibFolders([...this.folders, ...usualFolders()], 'give the folder of its MIB file with -M');
    const list = m?.join(':') ?? process.env.MIBS;
    const listed = itemsOf(m ?? [list ?? ''], /[:,]/);
    this.#names = new Names(folders);
    this.#isNumeric = isNumeric;
    // Scripts that pass -On or an empty list rely on what Net-SNMP prints with no MIBs.
    this.#shapesOutput = listed.length > 0 || (list === undefined && !isNumeric);
    const builtIn = new Set([...builtInNames().values()].map(({ module }) => module));
    for (const module of listed.flatMap((each) => (each === 'ALL' ? folders.moduleNames : each))) {
      if (builtIn.has(module) && !folders.definitions(module)) continue;
      try {
        this.#names.load(module);
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
        // MIBS is set for other programs too, and Net-SNMP goes on without such a module.
        if (m) throw badArgument('-m', error.message);
        console.error(`agentxd: MIBS: ${error.message}`);
      }
    }
  }

  /** The names that output uses. */
  get shown(): NameTree {
    return this.#shapesOutput ? this.#names.tree : ONLY_ROOTS;
  }

  /** `argument` is what a fault calls it. */
  read(argument: string, text: string): Oid {
    return parsing(argument, () => readOid(text, this));
  }

  /** As `Names.expand`. Whoever types a name is answered in names. */
  expand(text: string): string {
    if (!this.#isNumeric && hasNames(text) && !/^\.?(iso|ccitt|joint-iso-ccitt)[.\d]*$/.test(text))
      this.#shapesOutput = true;
    return this.#names.expand(text);
  }

  objectAt(oid: Oid): Definition | undefined {
    return this.#names.tree.along(oid).at(-1);
  }
}

/** Net-SNMP's `+` adds to its default list, which here is always so. */
function itemsOf(lists: readonly string[], separator: string | RegExp): string[] {
  return lists.flatMap((list) => list.replace(/^[+-]/, '').split(separator)).filter(Boolean);
}

function foldersOf(lists: readonly string[] = []): string[] {
  const folders = itemsOf(lists, delimiter);
  const missing = folders.find((folder) => !statsOf(folder)?.isDirectory());
  if (missing !== undefined) throw badArgument('-M', `${missing} is not a folder`);
  return folders;
}
