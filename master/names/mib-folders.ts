import { readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { formatDiagnostic, MibCompiler } from '../../sdk/mib/compiler.js';
import { Library } from '../../sdk/mib/library.js';
import type { Compilation } from '../../sdk/mib/model.js';
import type { WrittenModule } from '../../sdk/mib/syntax-tree.js';
import { formatOid } from '../../sdk/smi/oid.js';
import { quote } from '../config/faults.js';
import { type Definition, isSuperseded, qualified } from './definition.js';

const NET_SNMP_FOLDER = '/usr/share/snmp/mibs';

/** Those of MIBDIRS, then those in which Net-SNMP keeps its modules. */
export function usualFolders(): string[] {
  const fromEnvironment = (process.env.MIBDIRS ?? '').replace(/^[+-]/, '').split(delimiter).filter(Boolean);
  const ofSystem = ['', 'iana', 'ietf'].map((name) => join(NET_SNMP_FOLDER, name));
  return [...fromEnvironment, ...ownFolder(), ...ofSystem];
}

/** A container's user may have neither $HOME nor an entry in /etc/passwd. */
const ownFolder = () => orNone(() => [join(homedir(), '.snmp/mibs')]);

/** The modules on a search path. It reads files synchronously, so the master uses it only in another thread. */
export class MibFolders {
  readonly #path: readonly string[];
  readonly #compiler: MibCompiler;
  readonly #library = new Library();
  readonly #compiled = new Map<string, Compilation | undefined>();
  #all: readonly WrittenModule[] | undefined;

  /** `advice` tells the user how to add a folder. */
  constructor(
    path: readonly string[],
    readonly advice: string,
  ) {
    this.#path = path;
    this.#compiler = new MibCompiler(path);
  }

  get moduleNames(): string[] {
    return this.#modules().map(({ name }) => name);
  }

  /** For suggestions: nothing is resolved. */
  get everyName(): Pick<Definition, 'module' | 'name'>[] {
    return this.#modules().flatMap((each) => each.values.map(({ name }) => ({ module: each.name, name: name.text })));
  }

  /** Undefined if there is no such module. */
  definitions(module: string): readonly Definition[] | undefined {
    return this.#compile(module)?.modules[0]?.nodes;
  }

  /** Those of the module itself come last. */
  withImports(module: string): Definition[] {
    if (!this.definitions(module))
      throw new RangeError(`no file of the module ${quote(module)} was found; ${this.advice}`);
    const modules = new Set([module]);
    for (const each of modules) {
      for (const from of this.#library.find(each, this.#path)?.imports.values() ?? []) modules.add(from.text);
    }
    return [...modules].reverse().flatMap((each) => this.definitions(each) ?? []);
  }

  /** Looks in every module if none is given. Throws a RangeError unless all that define the name agree on an OID. */
  find(module: string | undefined, name: string): Definition | undefined {
    const searched = module === undefined ? this.#modules() : [this.#library.find(module, this.#path) ?? []].flat();
    const found = searched.flatMap((each) => this.#definedIn(each, name));
    const distinct = new Map(found.map((each) => [formatOid(each.oid), each]));
    if (distinct.size <= 1) return found.find((each) => !isSuperseded(each)) ?? found[0];
    const meanings = [...distinct].slice(0, 5).map(([oid, each]) => `${qualified(each)} is ${oid}`);
    throw new RangeError(`${quote(name)} is ambiguous (${meanings.join(', ')}); write its module, or the numbers`);
  }

  #definedIn(module: WrittenModule, name: string): Definition[] {
    if (!module.values.some((value) => value.name.text === name)) return [];
    const found = this.definitions(module.name)?.filter((each) => each.name === name) ?? [];
    if (found.length > 0) return found;
    // To pass over it could leave another module's object of that name as the only one.
    const errors = this.#compile(module.name)?.diagnostics.filter(({ severity }) => severity === 'error') ?? [];
    const cause = errors.find(({ message }) => message.endsWith('no OID')) ?? errors[0];
    throw new RangeError(`${module.name}::${name} has no OID${cause ? `, because of ${formatDiagnostic(cause)}` : ''}`);
  }

  #compile(module: string): Compilation | undefined {
    if (!this.#compiled.has(module)) this.#compiled.set(module, this.#compiler.compileModule(module));
    return this.#compiled.get(module);
  }

  /** Of several copies of a module, only the one that `MODULE::` would load. */
  #modules(): readonly WrittenModule[] {
    if (this.#all) return this.#all;
    const files = this.#path.flatMap((folder) =>
      orNone(() =>
        readdirSync(folder)
          .sort()
          .map((entry) => join(folder, entry)),
      ),
    );
    const names = files.flatMap((file) => orNone(() => this.#library.read(file).modules)).map(({ name }) => name);
    this.#all = [...new Set(names.flatMap((name) => this.#library.find(name, this.#path) ?? []))];
    return this.#all;
  }
}

/** The usual folders need not exist, and a folder may hold other things than MIBs. */
function orNone<Item>(read: () => readonly Item[]): readonly Item[] {
  try {
    return read();
  } catch {
    return [];
  }
}
