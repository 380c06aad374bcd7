import { groupBy } from '../objects/group-by.js';
import { firstWhere } from '../objects/search.js';
import { Fault, quoted } from './source.js';
import type { Name, TypeDefinition, ValueDefinition, WrittenModule } from './syntax-tree.js';

/** A definition, and the module in which its own names are looked up. */
export interface Found<Definition> {
  readonly definition: Definition;
  readonly scope: Scope;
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

/** The names that one module can use. */
export class Scope {
  readonly module: WrittenModule;
  /** Its values, with a node for each `name(3)` within an OID whose name has no other definition. */
  readonly values: readonly ValueDefinition[];
  readonly #surroundings: Surroundings;
  readonly #own: { readonly [Kind in keyof Kinds]: ReadonlyMap<string, readonly Kinds[Kind][]> };
  readonly #guessed = new Map<string, Found<unknown> | Fault>();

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
    const found = own ?? (from && this.#surroundings.module(from.text, this.module)?.own(kind, name.text));
    if (found) return found;

    const key = `${kind} ${from?.text} ${name.text}`;
    const guessed = this.#guessed.get(key) ?? this.#guess(kind, name, from);
    this.#guessed.set(key, guessed);
    if (guessed instanceof Fault) throw guessed;
    return guessed as Found<Kinds[Kind]>;
  }

  /** For a name that is not where it should be. Its meaning is plain if there is just one place that has it. */
  #guess<Kind extends keyof Kinds>(kind: Kind, name: Name, from: Name | undefined): Found<Kinds[Kind]> | Fault {
    const { source, imports } = this.module;
    const exporter = from && this.#surroundings.module(from.text, this.module);
    const passedOn = exporter ? exporter.#imported(kind, name.text) : undefined;
    if (passedOn instanceof Fault) return new Fault(source, from?.at ?? name.at, passedOn.message);

    const neighbours = new Set(
      Array.from(new Set(Array.from(imports.values(), ({ text }) => text)), (text) =>
        this.#surroundings.module(text, this.module),
      ),
    );
    const standard = this.#surroundings
      .base()
      .map((scope) => scope.own(kind, name.text))
      .find(Boolean);
    // A module that cannot be found may well mean something else by a name than its neighbours do.
    const candidates = from && !exporter ? [] : [...neighbours].flatMap((scope) => scope?.own(kind, name.text) ?? []);
    const found = passedOn ?? standard ?? (candidates.length === 1 ? candidates[0] : this.#respelt(kind, name, from));

    const problem = !from
      ? `${quoted(name.text)} is neither defined nor imported`
      : exporter
        ? `module ${quoted(from.text)} does not define ${quoted(name.text)}`
        : `module ${quoted(from.text)} is not on the search path`;
    const at = from?.at ?? name.at;
    if (!found) return new Fault(source, at, problem);
    source.warn(at, `${problem}; ${found.scope.module.name}::${found.definition.name.text} is used`);
    return found;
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

  /** A type such as `Integer` or `Displaystring`. Names of nodes are never guessed at like this. */
  #respelt<Kind extends keyof Kinds>(kind: Kind, name: Name, from: Name | undefined): Found<Kinds[Kind]> | undefined {
    if (kind !== 'types' || from) return undefined;
    const wanted = name.text.toLowerCase() === 'integer' ? 'integer32' : name.text.toLowerCase();
    for (const scope of this.#surroundings.base()) {
      const type = scope.module.types.find((each) => each.name.text.toLowerCase() === wanted);
      if (type) return scope.own(kind, type.name.text);
    }
    return undefined;
  }
}

function withImplicitNodes({ values, imports }: WrittenModule): ValueDefinition[] {
  const defined = new Set([...imports.keys(), ...values.map(({ name }) => name.text)]);
  const seen = new Set<string>();
  return values.flatMap((value) => {
    const arcs = value.arcs ?? [];
    const implicit = arcs.slice(0, -1).flatMap(({ name, number }, i) => {
      if (!name || number === undefined || i === 0 || defined.has(name.text)) return [];
      const own = arcs.slice(0, i + 1);
      const key = `${name.text} ${own.map((arc) => arc.number ?? arc.name?.text).join()}`;
      return seen.has(key) || !seen.add(key) ? [] : [{ name, macro: 'implicit', arcs: own }];
    });
    return [...implicit, value];
  });
}
