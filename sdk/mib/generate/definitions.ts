import { groupBy } from '../../objects/group-by.js';
import type { MibNotification, MibScalar, MibTable } from '../../objects/mib-declaration.js';
import type { ColumnDeclaration, IndexDeclaration } from '../../objects/table-declaration.js';
import { compileIndex } from '../../objects/table-layout.js';
import { compileSyntax } from '../../smi/declared-syntax.js';
import { formatOid } from '../../smi/oid.js';
import type { MibIndexPart, MibModule, MibNode, MibSyntax } from '../model.js';
import { declaredDefault, declaredSyntax, follows } from './declared-syntax.js';

/** What has no value to serve is just its OID. */
export type Definition = MibScalar | MibTable | MibNotification | string;

export interface Definitions {
  readonly modules: readonly string[];
  readonly entries: readonly { key: string; definition: Definition; description?: string }[];
  /** The descriptions of columns. */
  readonly descriptions: ReadonlyMap<object, string | undefined>;
  /** What is left out, and why. */
  readonly omissions: readonly string[];
}

class Unusable extends Error {}

/** Hands out keys that differ from each other, and from what every object inherits. None gets another's name. */
function keyMaker(owners: readonly { name: string }[]): (name: string) => string {
  const names = new Set(owners.map(({ name }) => name));
  const taken = new Set<string>();
  const uses = new Map<string, number>();
  return (name) => {
    let key = fieldOf(name);
    while (taken.has(key) || (key !== name && names.has(key))) {
      uses.set(name, (uses.get(name) ?? 1) + 1);
      key = `${name}_${uses.get(name)}`;
    }
    taken.add(key);
    return key;
  };
}

const fieldOf = (name: string) => (name in Object.prototype ? `${name}_` : name);
const isReadable = ({ access }: MibNode) => access?.startsWith('read-');
const isWritable = ({ access }: MibNode) => access === 'read-write' || access === 'read-create';

/** What the SDK needs to serve the objects of these modules. */
export function definitionsOf(modules: readonly MibModule[]): Definitions {
  // Some files have their module twice.
  const named = modules.flatMap((module) => module.nodes).map((node) => [`${node.name} ${node.oid}`, node] as const);
  const nodes = [...new Map(named).values()];
  const children = groupBy(nodes, ({ oid }) => formatOid(oid.slice(0, -1)));
  const descriptions = new Map<object, string | undefined>();
  const omissions: string[] = [];
  const placed = new Set<MibNode>();
  const keyOf = keyMaker(nodes);

  const below = (parent: MibNode, kind: MibNode['kind']) =>
    children.get(formatOid(parent.oid))?.filter((node) => node.kind === kind) ?? [];

  function table(node: MibNode): MibTable {
    const [row] = below(node, 'row');
    if (!row) throw new Unusable('it has no entry');
    const members = below(row, 'column');
    for (const member of members) placed.add(member);
    const index = indexOf(row.index);
    const fieldFor = keyMaker(members);
    const ids = new Set<number>();
    const columns: Record<string, ColumnDeclaration> = {};
    let hasStatus = false;
    for (const member of members) {
      const id = member.oid.at(-1) as number;
      if (member.access && !isReadable(member)) continue;
      if (!member.syntax || !member.access || id === 0 || ids.has(id)) {
        const cause = ids.has(id) ? 'another column has its number' : id === 0 ? 'its number is 0' : NO_SYNTAX;
        omissions.push(`${member.name} is left out: ${cause}`);
        continue;
      }
      const field = fieldFor(member.name);
      const writable = isWritable(member) && !index.some(({ name }) => name === field);
      const isStatus: boolean = !hasStatus && writable && isRowStatus(member.syntax);
      const value = valueKeys(member, member.syntax, writable);
      // A DEFVAL that has no JavaScript value still says that a new row can do without the column.
      const optional = (writable && member.default && value.default === undefined) || undefined;
      const column = isStatus ? { id, type: 'RowStatus' as const, writable } : { id, ...value, optional };
      hasStatus ||= isStatus;
      ids.add(id);
      columns[field] = column;
      descriptions.set(column, member.description);
    }
    if (ids.size === 0) throw new Unusable('it has no column that can be read');
    const entry = row.oid.at(-1);
    return { kind: 'table', ...identity(node), entry: entry === 1 ? undefined : entry, index, columns };
  }

  const entries = nodes.flatMap((node) => {
    if (node.kind === 'row' || node.kind === 'column') return [];
    try {
      const definition = node.kind === 'table' ? table(node) : simpleDefinition(node);
      return [{ key: keyOf(node.name), definition, description: node.description }];
    } catch (error) {
      if (!(error instanceof Unusable)) throw error;
      omissions.push(`${node.name} is left out: ${error.message}`);
      return [];
    }
  });
  for (const node of nodes) {
    if (node.kind === 'column' && !placed.has(node))
      omissions.push(`${node.name} is left out: it is not in the first entry of a table of this file`);
  }
  return { modules: [...new Set(modules.map(({ name }) => name))], entries, descriptions, omissions };
}

const NO_SYNTAX = 'its syntax or access is not known';
const identity = ({ name, oid }: MibNode) => ({ name, oid: formatOid(oid) });
const isRowStatus = (syntax: MibSyntax) => follows(syntax, 'RowStatus') && syntax.labels?.get('active') === 1;

function valueKeys(node: MibNode, syntax: MibSyntax, writable: boolean) {
  const declared = declaredSyntax(syntax);
  const initial = node.default && declaredDefault(node.default, syntax, declared);
  return { ...declared, units: node.units, writable: writable || undefined, default: initial };
}

function simpleDefinition(node: MibNode): Definition {
  if (node.kind === 'notification') {
    if (!node.objects) throw new Unusable('its objects are not known');
    const objects = node.objects.map(({ name, oid, kind, syntax, index }) => ({
      name: fieldOf(name),
      oid: formatOid(oid),
      ...declaredSyntax(syntax),
      index: kind === 'column' ? indexOf(index) : undefined,
    }));
    return { kind: 'notification', ...identity(node), objects };
  }
  if (node.kind !== 'scalar' || (node.access && !isReadable(node))) return formatOid(node.oid);
  if (!node.syntax || !node.access) throw new Unusable(NO_SYNTAX);
  return { kind: 'scalar', ...identity(node), ...valueKeys(node, node.syntax, isWritable(node)) };
}

function indexOf(parts: readonly MibIndexPart[] | undefined): IndexDeclaration[] {
  if (!parts) throw new Unusable('its index is not known');
  const compile = (declared: Parameters<typeof compileSyntax>[0]) => compileSyntax(declared, () => 0);
  const fieldFor = keyMaker(parts);
  const index = parts.flatMap(({ name, oid, syntax, implied }): IndexDeclaration[] => {
    // RFC 2578 7.7 allows no counter here, but SMIv1 did, and its encoding is plain.
    const declared = syntax.base === 'Counter32' ? { type: 'Unsigned32' as const } : declaredSyntax(syntax);
    const varies =
      syntax.base === 'ObjectIdentifier' ||
      (syntax.base === 'OctetString' && compile(declared).fixedSize === undefined);
    const part = {
      name: fieldFor(name),
      oid: oid && formatOid(oid),
      ...declared,
      implied: (implied && varies) || undefined,
    };
    // RFC 1212 4.1.6: a NetworkAddress starts with the kind of address.
    return follows(syntax, 'NetworkAddress') && syntax.base === 'IpAddress'
      ? [{ name: fieldFor(`${name}Kind`), type: 'Integer32', enum: { internet: 1 } }, part]
      : [part];
  });
  try {
    compileIndex(index, compile);
  } catch (error) {
    throw new Unusable((error as Error).message);
  }
  return index;
}
