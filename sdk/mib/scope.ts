import { groupBy } from '../objects/group-by.js';
import { firstWhere } from '../objects/search.js';
import { Fault, quoted } from './source.js';
import type { Name, TypeDefinition, ValueDefinition, WrittenModule } from './syntax-tree.js';

/** A definition, and the module in which its own names are looked up. */
export interface Found<Definition> {
  readonly definition: Definition;
  readonly scope: Scope;
  /** The warning, if the name might have meant another definition. */
  readonly doubt?: Fault;
}

interface Kinds {
  readonly values: ValueDefinition;
  readonly types: TypeDefinition;
}

export interface Surroundings {
  /** The module of that name, as seen from another. */
  module(name: string, from: WrittenModule): Scope | undefined;
  base(): readonly Scope[];
}

/** A module may pass on a name that it only imports, but not round in a circle. */
const MAX_IMPORT_HOPS = 16;

/** Among more modules than this, no name is guessed at. */
const MAX_NEIGHBOURS = 64;
const STANDARD_MODULE = /^(?:RFC|SNMPv2|MIB-II$)/i;
/** Vendors have their own `system`, `security` and `mgmt`, but none has its own `enterprises`. */
const UNMISTAKABLE = /^(?:enterprises|mib-2|zeroDotZero|snmpModules)$/;

/** The names that one module can use. */
export class Scope {
  readonly module: WrittenModule;
  /** Its values, with a node for each `name(3)` within an OID whose name has no other definition. */
  readonly values: readonly ValueDefinition[];
  readonly #surroundings: Surroundings;
  readonly #own: { readonly [Kind in keyof Kinds]: ReadonlyMap<string, readonly Kinds[Kind][]> };
  readonly #guessed = new Map<string, Found<unknown> | Fault>();
  #neighbours: readonly Scope[] | undefined;

  constructor(module: WrittenModule, surroundings: Surroundings) {
    this.module = module;
    this.#surroundings = surroundings;
    this.values = withImplicitNodes(module);
    this.#own = {
      values: groupBy(this.values, ({ name }) => name.text),
      types: groupBy(module.types, ({ name }) => name.text),
    };
  }

  /** Of several definitions of one name, a use means the last before it. */
  own<Kind extends keyof Kinds>(kind: Kind, text: string, before = 0): Found<Kinds[Kind]> | undefined {
    const definitions = this.#own[kind].get(text);
    const definition = definitions?.[Math.max(firstWhere(definitions, ({ name }) => name.at >= before) - 1, 0)];
    return definition && { definition, scope: this };
  }

  /** Throws a Fault. */
  find<Kind extends keyof Kinds>(kind: Kind, name: Name): Found<Kinds[Kind]> {
    const from = name.module === undefined ? this.module.imports.get(name.text) : { text: name.module, at: name.at };
    const own =
      name.module === undefined || name.module === this.module.name ? this.own(kind, name.text, name.at) : undefined;
    if (own) return own;
    const found = from && this.#surroundings.module(from.text, this.module)?.own(kind, name.text);
    if (found && kind === 'values' && found.scope.#hasRivals(name.text))
      return this.#doubted(
        found,
        from.at,
        `module ${quoted(from.text)} defines ${quoted(name.text)} more than once, and the first is used`,
      );
    if (found) return found;

    const key = `${kind} ${from?.text} ${name.text}`;
    const guessed = this.#guessed.get(key) ?? this.#guess(kind, name, from);
    this.#guessed.set(key, guessed);
    if (guessed instanceof Fault) throw guessed;
    return guessed as Found<Kinds[Kind]>;
  }

  #hasRivals(text: string): boolean {
    return (this.#own.values.get(text)?.length ?? 0) > 1;
  }

  /** For a name that is not where it should be. Its meaning is plain if there is just one place that has it. */
  #guess<Kind extends keyof Kinds>(kind: Kind, name: Name, from: Name | undefined): Found<Kinds[Kind]> | Fault {
    const { source } = this.module;
    const exporter = from && this.#surroundings.module(from.text, this.module);
    const passedOn = exporter ? exporter.#imported(kind, name.text) : undefined;
    if (passedOn instanceof Fault) return new Fault(source, from?.at ?? name.at, passedOn.message);

    // A module that cannot be found may well mean something else by a name than its neighbours do.
    const candidates =
      from && !exporter ? [] : this.#importedModules().flatMap((scope) => scope.own(kind, name.text) ?? []);
    const origins = [...(from ? [from.text] : []), ...candidates.map(({ scope }) => scope.module.name)];
    const mayBeStandard =
      kind === 'types' || UNMISTAKABLE.test(name.text) || origins.every((origin) => STANDARD_MODULE.test(origin));
    const standard = this.#surroundings
      .base()
      .map((scope) => scope.own(kind, name.text))
      .find(Boolean);
    const nearby = () => (candidates.length === 1 ? candidates[0] : this.#respelt(kind, name, from));
    const found = passedOn ?? (standard ? (mayBeStandard ? standard : undefined) : nearby());

    const problem = !from
      ? `${quoted(name.text)} is neither defined nor imported`
      : exporter
        ? `module ${quoted(from.text)} does not define ${quoted(name.text)}`
        : `module ${quoted(from.text)} is not on the search path`;
    const at = from?.at ?? name.at;
    if (!found) return new Fault(source, at, problem);
    const doubted = this.#doubted(
      found,
      at,
      `${problem}; ${found.scope.module.name}::${found.definition.name.text} is used`,
    );
    return UNMISTAKABLE.test(name.text) ? found : doubted;
  }

  #doubted<Definition>(found: Found<Definition>, at: number, message: string): Found<Definition> {
    const { source } = this.module;
    source.warn(at, message);
    return { ...found, doubt: new Fault(source, at, message) };
  }

  #importedModules(): readonly Scope[] {
    if (!this.#neighbours) {
      const names = new Set(Array.from(this.module.imports.values(), ({ text }) => text));
      const scopes =
        names.size > MAX_NEIGHBOURS
          ? []
          : [...names].flatMap((name) => this.#surroundings.module(name, this.module) ?? []);
      this.#neighbours = [...new Set(scopes)];
    }
    return this.#neighbours;
  }

  /** Follows a name that this module imports in its turn. */
  #imported<Kind extends keyof Kinds>(kind: Kind, text: string): Found<Kinds[Kind]> | Fault | undefined {
    const trail: Scope[] = [];
    for (let scope: Scope | undefined = this; scope; ) {
      const found = scope.own(kind, text);
      if (found) return found;
      if (trail.includes(scope) || trail.push(scope) > MAX_IMPORT_HOPS) {
        const cycle = [...trail, scope].map(({ module }) => module.name).join(' -> ');
        return new Fault(this.module.source, 0, `${quoted(text)} is imported in a cycle, and never defined: ${cycle}`);
      }
      const from: Name | undefined = scope.module.imports.get(text);
      scope = from && this.#surroundings.module(from.text, scope.module);
    }
    return undefined;
  }

  /** A type such as `Integer`, `Counter-32` or `Displaystring`. Names of nodes are never guessed at like this. */
  #respelt<Kind extends keyof Kinds>(kind: Kind, name: Name, from: Name | undefined): Found<Kinds[Kind]> | undefined {
    if (kind !== 'types' || (from && !STANDARD_MODULE.test(from.text))) return undefined;
    const wanted = name.text
      .toLowerCase()
      .replace(/[-_]/g, '')
      .replace(/^integer$/, 'integer32');
    for (const scope of this.#surroundings.base()) {
      const type = scope.module.types.find((each) => each.name.text.toLowerCase() === wanted);
      if (type) return scope.own(kind, type.name.text);
    }
    return undefined;
  }
}

function withImplicitNodes({ values, imports }: WrittenModule): ValueDefinition[] {
  const defined = new Set([...imports.keys(), ...values.map(({ name }) => name.text)]);
  // Each path through the OIDs gets a number, so that a node which many of them name is defined once.
  const paths = new Map<string, number>();
  return values.flatMap((value) => {
    const arcs = value.arcs ?? [];
    if (arcs.length < 3) return value;
    const implicit: ValueDefinition[] = [];
    let path = 0;
    for (const [i, { name, number }] of arcs.slice(0, -1).entries()) {
      const key = `${path} ${name?.text} ${number}`;
      const isNew = !paths.has(key);
      if (isNew) paths.set(key, paths.size + 1);
      path = paths.get(key) as number;
      if (isNew && i > 0 && name && number !== undefined && !defined.has(name.text))
        implicit.push({ name, macro: 'implicit', arcs: arcs.slice(0, i + 1) });
    }
    return [...implicit, value];
  });
}
