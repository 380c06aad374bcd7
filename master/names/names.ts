import { compareOids, type Oid } from '../../sdk/smi/oid.js';
import { quote } from '../config/faults.js';
import { nearest } from '../config/nearest.js';
import { builtInNames } from './built-in.js';
import { type Definition, qualified } from './definition.js';
import { stringArcs } from './index-arcs.js';
import { instanceOf } from './instance.js';
import type { MibFolders } from './mib-folders.js';
import { NameTree } from './name-tree.js';
import { hasNames, isWord, splitName } from './written-name.js';

/** MIB files that were not looked at may have the name. */
export class UnknownName extends RangeError {}

/** Turns names into numbers, from the built-in ones and then from `folders`. */
export class Names {
  readonly #folders: MibFolders | undefined;
  readonly #loaded = new Set<string>();
  #tree: NameTree | undefined;

  constructor(folders?: MibFolders) {
    this.#folders = folders;
  }

  /** The built-in names, and those of the modules that have been loaded. */
  get tree(): NameTree {
    this.#tree ??= new NameTree(builtInNames().values());
    return this.#tree;
  }

  /** Adds a module and those that it imports to the tree. Throws a RangeError if there is no such module. */
  load(module: string): void {
    if (this.#loaded.has(module) || !this.#folders) return;
    this.tree.add(this.#folders.withImports(module));
    this.#loaded.add(module);
  }

  /**
   * `text` with numbers in place of its names and strings. Each `*` stays, and the caller parses the result.
   * Throws a RangeError with the cause and the fix.
   */
  expand(text: string): string {
    if (!hasNames(text)) return text;
    const { module, parts } = splitName(text);
    const arcs: (number | string)[] = [];
    for (const [i, part] of parts.entries()) {
      const soFar = arcs.map((arc) => (arc === '*' ? 0 : Number(arc)));
      if (/^["']/.test(part)) arcs.push(...stringArcs(part, instanceOf(soFar, this.tree)));
      else if (!isWord(part)) arcs.push(part);
      else if (i === 0) arcs.push(...this.#find(module, part).oid);
      else arcs.push(this.#arcNamed(part, soFar, parts.slice(0, i).join('.')));
    }
    return arcs.join('.');
  }

  #find(module: string | undefined, name: string): Definition {
    const builtIn = builtInNames().get(name);
    if (builtIn && (module ?? builtIn.module) === builtIn.module) return builtIn;
    const found = this.#folders?.find(module, name);
    if (!found) throw this.#unknown(module, name);
    this.load(found.module);
    return found;
  }

  /** A child's name, or a label of an enumeration in an index. */
  #arcNamed(word: string, parent: Oid, written: string): number {
    const instance = instanceOf(parent, this.tree);
    const syntax = instance?.rest.length === 0 ? instance.next?.syntax : undefined;
    const labels = syntax?.base === 'Integer32' ? syntax.labels : undefined;
    const arc = labels?.get(word) ?? this.#child(parent, word, !instance)?.oid.at(-1);
    if (arc !== undefined) return arc;
    const fix = labels ? `write one of ${[...labels.keys()].join(', ')}` : 'write a number, or put a string in quotes';
    throw new (instance ? RangeError : UnknownName)(`${quote(word)} is not known below ${quote(written)}; ${fix}`);
  }

  #child(parent: Oid, name: string, searches: boolean): Definition | undefined {
    const known = this.tree.child(parent, name);
    if (known || !searches) return known;
    const found = this.#folders?.find(undefined, name);
    if (!found || compareOids(found.oid.slice(0, -1), parent) !== 0) return undefined;
    this.load(found.module);
    return found;
  }

  #unknown(module: string | undefined, name: string): RangeError {
    const builtIns = [...builtInNames().values()];
    const inModule = module === undefined ? undefined : this.#folders?.definitions(module);
    const elsewhere = module === undefined ? this.#folders?.everyName : undefined;
    const known = [...(inModule ?? []), ...builtIns, ...(elsewhere ?? [])];
    const near = nearest(
      name,
      known.map((each) => each.name),
    );
    const meant = known.find((each) => each.name === name) ?? known.find((each) => each.name === near);
    const fix = meant ? `did you mean ${qualified(meant)}?` : (this.#folders?.advice ?? 'write the OID in numbers');
    if (module === undefined) return new UnknownName(`no OID is named ${quote(name)}; ${fix}`);
    if (inModule) return new UnknownName(`${module} does not define ${quote(name)}; ${meant ? fix : 'check the name'}`);
    return new UnknownName(
      `${quote(`${module}::${name}`)} is not built in, and no file of its module was found; ${fix}`,
    );
  }
}
