import { compareOids, formatOid, MAX_OID_LENGTH, type Oid } from '../smi/oid.js';
import type { Token } from './lexer.js';
import type { Access, MibIndexPart, MibNode, MibReference, MibSyntax, NodeKind } from './model.js';
import { parseArcs } from './parse-definition.js';
import { resolveDefault } from './resolve-default.js';
import { faultOr, type OidResolver } from './resolve-oids.js';
import { resolveSyntax } from './resolve-syntax.js';
import type { Found, Scope } from './scope.js';
import { Fault, quoted } from './source.js';
import type { Name, ValueDefinition, WrittenIndex } from './syntax-tree.js';
import { isText, TokenReader } from './token-reader.js';

type Value = Found<ValueDefinition>;

const KINDS: Readonly<Record<string, NodeKind>> = {
  'NOTIFICATION-TYPE': 'notification',
  'TRAP-TYPE': 'notification',
  'OBJECT-GROUP': 'group',
  'NOTIFICATION-GROUP': 'group',
  'MODULE-COMPLIANCE': 'compliance',
  'AGENT-CAPABILITIES': 'capabilities',
};
const ACCESSES: readonly Access[] = [
  'not-accessible',
  'accessible-for-notify',
  'read-only',
  'read-write',
  'read-create',
];
const MAX_AUGMENTS = 16;
/** RFC 1212 4.1.6 lets a type stand in an INDEX clause. */
const INDEX_TYPES = new Set([
  'INTEGER',
  'OCTET STRING',
  'OBJECT IDENTIFIER',
  'NetworkAddress',
  'IpAddress',
  'DisplayString',
  'PhysAddress',
]);

/** Turns definitions into nodes. */
export class NodeResolver {
  readonly #oids: OidResolver;
  /** For each module, its OBJECT-TYPEs by OID, to find a parent that is not named. */
  readonly #objects = new Map<Scope, Map<string, Value>>();
  /** By the clause, which many rows and notifications may share. */
  readonly #indexes = new Map<object, MibIndexPart[] | Fault>();

  constructor(oids: OidResolver) {
    this.#oids = oids;
  }

  /** A part that cannot be made out is left out, and its Fault is passed to `onFault`. */
  node(value: Value, oid: Oid, onFault: (fault: Fault) => void): MibNode {
    const { definition, scope } = value;
    const { name, status, description, units } = definition;
    const part = <T>(resolve: () => T): T | undefined => {
      const result = faultOr(resolve);
      return result instanceof Fault ? void onFault(result) : result;
    };
    const kind = this.#kind(value);
    const node = { module: scope.module.name, name: name.text, oid, kind, status, description, units };
    if (kind === 'row') {
      const { augments } = definition;
      return {
        ...node,
        index: predatesIndexes(value) ? undefined : part(() => this.#index(value)),
        augments: augments && part(() => this.#reference(scope.find('values', augments))),
      };
    }
    if (kind === 'notification')
      return { ...node, objects: part(() => (definition.objects ?? []).map((each) => this.#object(each, scope))) };
    if (kind !== 'scalar' && kind !== 'column') return node;
    const syntax = part(() => syntaxOf(value));
    return { ...node, access: part(() => accessOf(value)), syntax, default: syntax && this.#default(value, syntax) };
  }

  #kind(value: Value): NodeKind {
    const { macro } = value.definition;
    if (macro !== 'OBJECT-TYPE') return KINDS[macro] ?? 'node';
    if (isTable(value)) return 'table';
    if (this.#isRow(value)) return 'row';
    const parent = this.#parent(value);
    return parent && this.#isRow(parent) ? 'column' : 'scalar';
  }

  #isRow(value: Value): boolean {
    if (isTable(value)) return false;
    const parent = this.#parent(value);
    if (parent && isTable(parent)) return true;
    // A few modules repeat the INDEX clause in each column.
    return (
      Boolean(value.definition.index ?? value.definition.augments) &&
      !(parent?.definition.index ?? parent?.definition.augments)
    );
  }

  /** The OBJECT-TYPE just above it, in its module or in the one that its OID names. */
  #parent(value: Value): Value | undefined {
    const { definition, scope } = value;
    const oid = this.#oids.resolve(value);
    if (oid instanceof Fault) return undefined;
    const first = definition.arcs?.[0]?.name;
    const named =
      first && definition.arcs?.length === 2 && first.text !== 'iso'
        ? faultOr(() => scope.find('values', first))
        : undefined;
    if (named && !(named instanceof Fault) && named.definition.macro === 'OBJECT-TYPE') return named;
    return this.#objectsOf(scope).get(formatOid(oid.slice(0, -1)));
  }

  #objectsOf(scope: Scope): Map<string, Value> {
    let objects = this.#objects.get(scope);
    if (!objects) {
      objects = new Map();
      for (const definition of scope.values.filter(({ macro }) => macro === 'OBJECT-TYPE')) {
        const oid = this.#oids.resolve({ definition, scope });
        if (!(oid instanceof Fault)) objects.set(formatOid(oid), { definition, scope });
      }
      this.#objects.set(scope, objects);
    }
    return objects;
  }

  #index(row: Value): MibIndexPart[] {
    let { definition, scope } = row;
    const refuse = (message: string) =>
      new Fault(row.scope.module.source, row.definition.name.at, `${quoted(row.definition.name.text)} ${message}`);
    for (let hops = 0; definition.augments; hops++) {
      if (hops === MAX_AUGMENTS) throw refuse('augments rows that augment each other in a cycle');
      ({ definition, scope } = scope.find('values', definition.augments));
    }
    // Some modules put the clause on the table.
    const written = definition.index ?? this.#parent({ definition, scope })?.definition.index;
    if (!written?.length) throw refuse('has no INDEX');
    if (written.length > MAX_OID_LENGTH) throw refuse('has more parts in its INDEX than an OID can hold');
    const index =
      this.#indexes.get(written) ?? faultOr(() => written.map((part, i) => this.#indexPart(part, i, scope)));
    this.#indexes.set(written, index);
    if (index instanceof Fault) throw index;
    return index;
  }

  #indexPart({ name, implied }: WrittenIndex, position: number, scope: Scope): MibIndexPart {
    if (INDEX_TYPES.has(name.text) || (scope.own('types', name.text) && !scope.own('values', name.text)))
      return { name: `index${position + 1}`, syntax: resolveSyntax({ type: name }, scope), implied };
    const object = scope.find('values', name);
    return { name: name.text, oid: this.#reference(object).oid, syntax: syntaxOf(object), implied };
  }

  #object(name: Name, scope: Scope): NonNullable<MibNode['objects']>[number] {
    const object = scope.find('values', name);
    const kind = this.#kind(object);
    if (kind !== 'scalar' && kind !== 'column')
      throw new Fault(
        scope.module.source,
        name.at,
        `${quoted(name.text)} is no scalar or column, so it has no value to send`,
      );
    const index = kind === 'column' ? this.#index(this.#parent(object) as Value) : undefined;
    return { ...this.#reference(object), kind, syntax: syntaxOf(object), index };
  }

  #reference(value: Value): MibReference {
    const oid = this.#oids.resolve(value);
    if (oid instanceof Fault) throw oid;
    return { module: value.scope.module.name, name: value.definition.name.text, oid };
  }

  #default({ definition: { name, defval }, scope }: Value, syntax: MibSyntax): MibNode['default'] {
    if (!defval) return undefined;
    const { source } = scope.module;
    const oidOf = (tokens: readonly Token[]) => {
      const sign = (text: string): Token => ({ kind: 'sign', text, at: name.at });
      const reader = new TokenReader(source, isText(tokens[0], '{') ? tokens : [sign('{'), ...tokens, sign('}')]);
      const oid = faultOr(() =>
        this.#oids.resolve({ definition: { name, macro: 'DEFVAL', arcs: parseArcs(reader) }, scope }),
      );
      return oid instanceof Fault ? undefined : compareOids(oid, [0]) === 0 ? [0, 0] : oid;
    };
    const value = resolveDefault(defval, syntax, oidOf);
    if (!value)
      source.warn(
        defval[0]?.at ?? name.at,
        `the DEFVAL of ${quoted(name.text)} does not fit its syntax, and is ignored`,
      );
    return value;
  }
}

/** The OBJECT-TYPE of RFC 1155 has no INDEX clause, and no DESCRIPTION: both came with RFC 1212. */
function predatesIndexes({ definition: { index, augments, description }, scope }: Value): boolean {
  return (
    !index && !augments && description === undefined && scope.module.imports.get('OBJECT-TYPE')?.text === 'RFC1155-SMI'
  );
}

/** SMIv1 modules sometimes give the SEQUENCE OF a name first. */
function isTable({ definition: { syntax }, scope }: Value): boolean {
  return (
    syntax !== undefined &&
    (syntax.type.text === 'SEQUENCE OF' ||
      scope.own('types', syntax.type.text)?.definition.syntax?.type.text === 'SEQUENCE OF')
  );
}

function syntaxOf({ definition: { name, syntax }, scope }: Value): MibSyntax {
  if (!syntax) throw new Fault(scope.module.source, name.at, `${quoted(name.text)} has no SYNTAX that can be read`);
  return resolveSyntax(syntax, scope);
}

function accessOf({ definition: { name, access }, scope }: Value): Access {
  const written = access?.text.toLowerCase().replaceAll('_', '-');
  // RFC 3584 2.1.1: SMIv2 has no write-only.
  const known = written === 'write-only' ? 'read-write' : ACCESSES.find((each) => each === written);
  if (known) return known;
  throw new Fault(
    scope.module.source,
    access?.at ?? name.at,
    access ? `${quoted(access.text)} is no access` : `${quoted(name.text)} has no MAX-ACCESS`,
  );
}
