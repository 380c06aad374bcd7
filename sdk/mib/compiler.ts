import { dirname } from 'node:path';
import { compareOids, formatOid, type Oid } from '../smi/oid.js';
import { BASE_FILE } from './base-modules.js';
import { Library, moduleNamed } from './library.js';
import type { Compilation, Diagnostic, MibModule, MibNode } from './model.js';
import { parseModules } from './parse-modules.js';
import { NodeResolver } from './resolve-nodes.js';
import { OidResolver } from './resolve-oids.js';
import { Scope } from './scope.js';
import { Fault, quoted, Source } from './source.js';
import type { ValueDefinition, WrittenModule } from './syntax-tree.js';

/** Compiles SMIv1 and SMIv2 modules. What it has read for one file it keeps for the next. */
export class MibCompiler {
  readonly #path: readonly string[];
  readonly #library = new Library();
  readonly #scopes = new Map<WrittenModule, Scope>();
  readonly #siblings = new Map<Source, readonly WrittenModule[]>();
  readonly #imported = new Map<WrittenModule, Map<string, Scope | undefined>>();
  readonly #oids = new OidResolver();
  readonly #nodes = new NodeResolver(this.#oids);

  /** Imports are looked for in the importing file, then in its folder, and then in the folders of `path`. */
  constructor(path: readonly string[] = []) {
    this.#path = path;
  }

  /** Throws only if the file cannot be read. */
  compileFile(file: string): Compilation {
    const { source, modules } = this.#library.read(file);
    return this.#compile(source, modules);
  }

  /** `file` need not exist: messages name it, and imports are looked for beside it. */
  compileText(text: string, file: string): Compilation {
    const source = new Source(file, text);
    const modules = parseModules(source);
    this.#siblings.set(source, modules);
    return this.#compile(source, modules);
  }

  /** Undefined if the search path has no module of that name. */
  compileModule(name: string): Compilation | undefined {
    const module = this.#library.find(name, this.#path);
    return module && this.#compile(module.source, [module]);
  }

  #compile(source: Source, written: readonly WrittenModule[]): Compilation {
    const faults = new Map<Fault, ValueDefinition[]>();
    const modules = written.map((module) => this.#module(this.#scope(module), faults));
    const elsewhere = new Map<string, Diagnostic>();
    for (const [fault, lost] of faults) {
      const message = fault.message + consequence(lost);
      if (fault.source === source) source.error(fault.at, message);
      else elsewhere.set(`${fault.source.file} ${fault.at}`, fault.source.describe('error', fault.at, message));
    }
    const doubts = new Set(
      written.flatMap(({ values }) => values.flatMap((each) => this.#oids.doubtAbout(each) ?? [])),
    );
    for (const { source: other, at, message } of doubts) {
      if (other !== source) elsewhere.set(`${other.file} ${at} ${message}`, other.describe('warning', at, message));
    }
    const hasAllOids = !source.hasLoss && [...faults.values()].every((lost) => lost.length === 0);
    return { modules, diagnostics: [...source.diagnostics, ...elsewhere.values()], hasAllOids };
  }

  /** Adds to `faults` each cause, with the definitions that have no OID because of it. */
  #module(scope: Scope, faults: Map<Fault, ValueDefinition[]>): MibModule {
    const { name, source, values } = scope.module;
    const note = (fault: Fault) => faults.get(fault) ?? (faults.set(fault, []).get(fault) as ValueDefinition[]);
    const nodes: MibNode[] = [];
    const earlier = new Map<string, Oid>();
    for (const definition of scope.values) {
      const oid = this.#oids.resolve({ definition, scope });
      if (oid instanceof Fault) {
        note(oid).push(definition);
        continue;
      }
      const { text, at } = definition.name;
      const first = earlier.get(text);
      const isRepeat = first && compareOids(first, oid) === 0;
      if (first && !(isRepeat && definition.macro === 'implicit')) {
        source.warn(
          at,
          `${quoted(text)} is defined again${isRepeat ? '' : `, and was ${formatOid(first)}; a use of it means the last definition before that use`}`,
        );
      }
      earlier.set(text, oid);
      if (!isRepeat || definition.macro === 'OBJECT-TYPE')
        nodes.push(this.#nodes.node({ definition, scope }, oid, note));
    }
    return { name, description: values.find(({ macro }) => macro === 'MODULE-IDENTITY')?.description, nodes };
  }

  #scope(module: WrittenModule): Scope {
    const scope = this.#scopes.get(module) ?? new Scope(module, this.#surroundings);
    this.#scopes.set(module, scope);
    return scope;
  }

  readonly #surroundings = {
    base: () => [...new Set(this.#library.base.values())].map((module) => this.#scope(module)),
    module: (name: string, from: WrittenModule): Scope | undefined => {
      const known = this.#imported.get(from) ?? new Map<string, Scope | undefined>();
      this.#imported.set(from, known);
      if (!known.has(name)) {
        const module =
          this.#library.base.get(name) ??
          moduleNamed(this.#modulesBeside(from), name) ??
          this.#library.find(name, [dirname(from.source.file), ...this.#path]);
        known.set(name, module && this.#scope(module));
      }
      return known.get(name);
    },
  };

  #modulesBeside({ source }: WrittenModule): readonly WrittenModule[] {
    if (source.file === BASE_FILE) return [];
    return this.#siblings.get(source) ?? this.#library.read(source.file).modules;
  }
}

function consequence(lost: readonly ValueDefinition[]): string {
  const [first] = lost;
  if (!first) return '';
  return `; so ${quoted(first.name.text)} ${lost.length === 1 ? 'has' : `and ${lost.length - 1} more have`} no OID`;
}

export function formatDiagnostic({ file, line, column, severity, message }: Diagnostic): string {
  return `${file}:${line}:${column}: ${severity}: ${message}`;
}
