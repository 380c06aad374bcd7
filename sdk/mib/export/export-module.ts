import { compareOids, formatOid, isWithin, MAX_OID_LENGTH, MAX_SUBID, type Oid } from '../../smi/oid.js';
import { camelCase, wordsOf } from './descriptors.js';
import { ModuleText } from './module-text.js';
import { NameTree } from './name-tree.js';
import { type Leaf, ObjectTypes } from './object-types.js';
import { ENTERPRISES, homeOf, identityOf, KNOWN_NODES, spareChild } from './placement.js';
import type { RecordedObject, Recording } from './recording.js';

export interface ExportOptions {
  readonly updated: Date;
  /** What the module and its made-up descriptors are named after. Default: the subagent's name. */
  readonly name?: string;
  /** The OID of the MODULE-IDENTITY. */
  readonly identity?: Oid;
  readonly organization?: string;
  readonly contact?: string;
}

export interface ExportedModule {
  readonly name: string;
  readonly text: string;
  /** What the module leaves out, or says otherwise than the subagent. */
  readonly warnings: readonly string[];
}

const MAX_PREFIX_LENGTH = 32;

/** Writes an SMIv2 module (RFC 2578, 2579 and 2580). Throws a RangeError if there can be none. */
export function exportModule(recording: Recording, options: ExportOptions): ExportedModule {
  const warnings = recording.subtrees.map(
    (oid) => `${formatOid(oid)} is left out: a subtree does not declare its objects`,
  );
  const objects = definable(recording.objects, warnings);
  if (objects.length === 0) {
    throw new RangeError(['its setup declares no scalar or table that a MIB can define', ...warnings].join('; '));
  }
  if (recording.usesMib)
    warnings.push('some objects come from a MIB, which says more; managers should load only one of the two');
  const oids = objects.map(({ oid }) => oid);
  const isInObject = (oid: Oid) => oids.some((object) => isWithin(oid, object));
  const identity = options.identity ?? identityOf(oids);
  if (identity.length < 2 || isInObject(identity) || KNOWN_NODES.has(formatOid(identity))) {
    throw new RangeError(`${formatOid(identity)} cannot identify the module: it is taken; choose a free OID of yours`);
  }
  if (!options.identity && !isWithin(identity, ENTERPRISES)) {
    warnings.push(`the module is placed at ${formatOid(identity)}, outside enterprises; choose an OID with --identity`);
  }

  const title = (options.name ?? recording.name).replace(/[-_ ]MIB$/i, '');
  const prefix = camelCase(title, 'agent').slice(0, MAX_PREFIX_LENGTH);
  const names = new NameTree(prefix, homeOf(oids));
  const warn = (oid: Oid, message: string) => warnings.push(`${formatOid(oid)} (${names.nameOf(oid)}): ${message}`);
  const types = new ObjectTypes(objects, names, warn);

  const conformance = spareChild(identity, [...oids, ...recording.subtrees]);
  const [group, compliance] = [
    [...conformance, 1],
    [...conformance, 2],
  ];
  names.name(identity, prefix, 'MIB');
  names.name(conformance, prefix, 'Conformance');
  names.name(group, prefix, 'Group');
  names.name(compliance, prefix, 'Compliance');

  const text = new ModuleText(names);
  for (const node of [conformance, ...[identity, ...oids].flatMap((oid) => names.fill(oid))]) text.node(node);
  // RFC 2578 7.9: a default OID is given by its name, and nothing may be named below an object.
  const withNamedDefault = (leaf: Leaf): Leaf => {
    const oid = leaf.syntax.type === 'ObjectIdentifier' && (leaf.default as Oid | undefined);
    if (!oid || names.has(oid)) return leaf;
    if (oid.length < 2 || isInObject(oid)) {
      warn(leaf.oid, `its default is left out, because a MIB cannot name ${formatOid(oid)}`);
      return { ...leaf, default: undefined };
    }
    for (const node of names.fill(oid)) text.node(node);
    return leaf;
  };

  const opaque = recording.subtrees.map((oid) => `\n\nIt also serves ${formatOid(oid)}, which is not described here.`);
  text.identity({
    oid: identity,
    updated: options.updated,
    organization: options.organization?.trim() || 'Not given',
    contact: options.contact?.trim() || 'Not given',
    description: `The objects of the subagent ${recording.name}.${opaque.join('')}`,
  });
  for (const scalar of types.scalars) text.leaf(scalar);
  for (const table of types.tables) text.table({ ...table, columns: table.columns.map(withNamedDefault) });
  const accessible = types.leaves.filter(({ access }) => access !== 'not-accessible').map(({ oid }) => oid);
  text.conformance(group, compliance, accessible);

  const name = moduleName(title);
  return { name, text: text.finish(name), warnings };
}

function moduleName(title: string): string {
  const stem = wordsOf(title.replace(/(?<=[a-z])(?=[A-Z])/g, ' '))
    .join('-')
    .toUpperCase();
  return `${/^[A-Z]/.test(stem) ? '' : 'AGENT-'}${stem.slice(0, MAX_PREFIX_LENGTH)}-MIB`.replace('--', '-');
}

/** A MIB knows no contexts, so of objects that overlap only the first can be in it. */
function definable(objects: readonly RecordedObject[], warnings: string[]): RecordedObject[] {
  const kept: RecordedObject[] = [];
  const shape = (object: RecordedObject) =>
    JSON.stringify(object, (_, value) => (typeof value === 'bigint' ? String(value) : value));
  for (const object of objects) {
    const { oid } = object;
    const rival = kept.find((other) => isWithin(oid, other.oid) || isWithin(other.oid, oid));
    if (rival && shape(rival) === shape(object)) continue;
    const fault = rival ? `it overlaps ${formatOid(rival.oid)}, which another context has` : faultOf(object, kept);
    if (fault) warnings.push(`${formatOid(oid)} is left out: ${fault}`);
    else kept.push(object);
  }
  return kept;
}

function faultOf(object: RecordedObject, kept: readonly RecordedObject[]): string | undefined {
  // RFC 2578 7.10
  if (object.oid.at(-1) === 0) return "an object's OID may not end in 0; a scalar is declared without its .0";
  const arcs = [...object.oid, ...(object.kind === 'table' ? object.columns.map(({ id }) => id) : [])];
  if (arcs.includes(MAX_SUBID)) return `Net-SNMP cannot load a module that uses the number ${MAX_SUBID} in an OID`;
  if (object.kind === 'scalar') return undefined;
  if ((object.entry ?? 1) !== 1) return "SMIv2 wants a table's entry to have the number 1";
  if (object.oid.length + 3 > MAX_OID_LENGTH) return 'its OID leaves no room for cells';
  const { augments } = object;
  const hasBase = !augments || kept.some((base) => base.kind === 'table' && compareOids(base.oid, augments) === 0);
  return hasBase ? undefined : 'the table that it augments is left out';
}
