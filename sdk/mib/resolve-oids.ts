import { compareOids, MAX_OID_LENGTH, type Oid, rootFault } from '../smi/oid.js';
import type { Found, Scope } from './scope.js';
import { Fault, quoted } from './source.js';
import type { Arc, ValueDefinition } from './syntax-tree.js';

type Value = Found<ValueDefinition>;

const ROOTS: ReadonlyMap<string, number> = new Map([
  ['ccitt', 0],
  ['itu-t', 0],
  ['itu', 0],
  ['iso', 1],
  ['joint-iso-ccitt', 2],
  ['joint-iso-itu-t', 2],
  ['joint-iso-itu', 2],
]);
const SNMP: Oid = [1, 3, 6, 1, 2, 1, 11];
const SNMP_TRAPS: Oid = [1, 3, 6, 1, 6, 3, 1, 1, 5];

/** Works out OIDs. Each definition is visited once, and without recursion, however long its line of parents is. */
export class OidResolver {
  readonly #known = new Map<ValueDefinition, Oid | Fault>();
  readonly #doubts = new Map<ValueDefinition, Fault>();
  #isNested = false;

  /** A definition that has no OID because its parent has none gets the parent's Fault. */
  resolve(value: Value): Oid | Fault {
    const known = this.#known.get(value.definition);
    if (known) return known;
    const line: Value[] = [];
    const visiting = new Set<ValueDefinition>();
    let result: Oid | Fault | undefined;
    let at = value;
    while (!result) {
      const { definition, scope } = at;
      result = this.#known.get(definition);
      if (result) break;
      if (visiting.has(definition)) {
        result = cycleFault(line.slice(line.findIndex((each) => each.definition === definition)));
        break;
      }
      visiting.add(definition);
      line.push(at);
      const parent = faultOr(() => parentOf(definition, scope));
      if (parent instanceof Fault || Array.isArray(parent)) result = parent as Oid | Fault;
      else at = parent as Value;
    }
    let doubt = at === line.at(-1) ? undefined : (this.#doubts.get(at.definition) ?? at.doubt);
    for (const child of line.reverse()) {
      const base: Oid | Fault = result as Oid | Fault;
      result = base instanceof Fault ? base : faultOr(() => this.#below(base, child));
      this.#known.set(child.definition, result);
      if (doubt) this.#doubts.set(child.definition, doubt);
      doubt ??= child.doubt;
    }
    return result as Oid | Fault;
  }

  /** Of a resolved definition: the guess nearest to the root on which its OID rests. */
  doubtAbout(definition: ValueDefinition): Fault | undefined {
    return this.#doubts.get(definition);
  }

  #below(base: Oid, { definition, scope }: Value): Oid {
    const { name, arcs = [], trapNumber } = definition;
    const oid = [...base];
    for (const arc of arcs.slice(1)) oid.push(arc.number ?? this.#numberOf(arc, oid, scope));
    // RFC 3584 2.1.2: the traps of enterprise `snmp` are the generic ones, which have other OIDs in SNMPv2.
    if (trapNumber !== undefined && trapNumber < 6 && compareOids(oid, SNMP) === 0)
      return [...SNMP_TRAPS, trapNumber + 1];
    if (trapNumber !== undefined) oid.push(0, trapNumber);
    const fault = oid.length > MAX_OID_LENGTH ? `it is nested more than ${MAX_OID_LENGTH} deep` : rootFault(oid);
    if (fault) throw new Fault(scope.module.source, name.at, `${quoted(name.text)} has no valid OID: ${fault}`);
    return oid;
  }

  /** `{ iso org dod 1 }`: after the first part, a bare name counts only if it is known to be that child. */
  #numberOf({ at, name }: Arc, parent: Oid, scope: Scope): number {
    const found = name && faultOr(() => scope.find('values', name));
    const isSimple =
      found && !(found instanceof Fault) && found.definition.arcs?.slice(1).every(({ number }) => number !== undefined);
    const oid = isSimple && !this.#isNested ? this.#nested(found) : undefined;
    if (oid && !(oid instanceof Fault) && compareOids(oid.slice(0, -1), parent) === 0) return oid.at(-1) as number;
    throw new Fault(scope.module.source, at, `${quoted(name?.text ?? '')} needs its number here, as in name(1)`);
  }

  #nested(value: Value): Oid | Fault {
    this.#isNested = true;
    const oid = this.resolve(value);
    this.#isNested = false;
    return oid;
  }
}

/** The definition that the first part of its OID names, or else the OID of that part. Throws a Fault. */
function parentOf({ name, arcs }: ValueDefinition, scope: Scope): Value | Oid {
  const [first] = arcs ?? [];
  if (!first) throw new Fault(scope.module.source, name.at, `the definition of ${quoted(name.text)} cannot be read`);
  if (!first.name) return [first.number as number];
  const { text } = first.name;
  const root = ROOTS.get(text);
  // A module may give the name of a root to a node of its own.
  if (first.number === undefined)
    return root === undefined || (text !== name.text && scope.own('values', text))
      ? scope.find('values', first.name)
      : [root];
  if (first.number === ROOTS.get(text.toLowerCase())) return [first.number];

  // `{ enterprises(1) 9 }` names a node and repeats its last number. Taken by the letter, it would be 1.9.
  const named = faultOr(() => scope.find('values', first.name as NonNullable<Arc['name']>));
  if (!(named instanceof Fault) && named.definition.arcs?.at(-1)?.number === first.number) return named;
  throw new Fault(
    scope.module.source,
    first.at,
    `an OID cannot begin with ${quoted(`${first.name.text}(${first.number})`)}, which is no root`,
  );
}

function cycleFault(cycle: readonly Value[]): Fault {
  const { definition, scope } = cycle[0] as Value;
  const names = cycle.slice(0, 8).map((each) => `${each.scope.module.name}::${each.definition.name.text}`);
  const shown = [...names, ...(cycle.length > names.length ? ['...'] : []), names[0]].join(' -> ');
  return new Fault(
    scope.module.source,
    definition.name.at,
    `these OIDs are defined by each other in a cycle: ${shown}`,
  );
}

export function faultOr<T>(work: () => T): T | Fault {
  try {
    return work();
  } catch (fault) {
    if (fault instanceof Fault) return fault;
    throw fault;
  }
}
