import { compareOids, formatOid, isWithin, type Oid } from '../../smi/oid.js';
import type { Access } from '../model.js';
import { camelCase, isDescriptor, pascalCase } from './descriptors.js';
import { indexSyntax } from './index-syntax.js';
import type { NameTree } from './name-tree.js';
import type { RecordedColumn, RecordedObject, RecordedScalar, RecordedTable, RecordedValue } from './recording.js';

// Decides which OBJECT-TYPEs the declarations come to, and what they are called.

/** A scalar or a column. */
export interface Leaf extends Pick<RecordedValue, 'syntax' | 'units' | 'default'> {
  readonly oid: Oid;
  readonly access: Access;
  readonly description: string;
}

export interface ConceptualTable {
  readonly oid: Oid;
  readonly description: string;
  readonly index: readonly { readonly oid: Oid; readonly implied: boolean }[];
  /** The entry that its own augments. */
  readonly augments?: Oid;
  /** In the order of their OIDs. */
  readonly columns: readonly Leaf[];
}

type Warn = (oid: Oid, message: string) => void;

export const entryOf = (table: Oid): Oid => [...table, 1];

export class ObjectTypes {
  readonly scalars: Leaf[] = [];
  readonly tables: ConceptualTable[] = [];
  readonly #names: NameTree;
  readonly #warn: Warn;

  constructor(objects: readonly RecordedObject[], names: NameTree, warn: Warn) {
    this.#names = names;
    this.#warn = warn;
    for (const object of objects) this.#keepGivenNames(object);
    // A table that borrows an index object has to find it.
    for (const object of [...objects].sort((a, b) => Number(borrowsIndex(a)) - Number(borrowsIndex(b)))) {
      if (object.kind === 'scalar') this.scalars.push(this.#scalar(object));
      else this.tables.push(this.#table(object));
    }
  }

  get leaves(): Leaf[] {
    return [...this.scalars, ...this.tables.flatMap(({ columns }) => columns)];
  }

  /** The author's names go first, so that none is lost to one that was made up. */
  #keepGivenNames(object: RecordedObject): void {
    const keep = (oid: Oid, given: string | undefined) => {
      if (given === undefined) return;
      const name = this.#names.name(oid, camelCase(given, this.#names.prefix));
      if (name !== given)
        this.#warn(oid, `its name ${JSON.stringify(given)} is ${isDescriptor(given) ? 'taken' : 'not valid in a MIB'}`);
    };
    if (object.kind === 'scalar') keep(object.oid, object.name);
    else {
      if (object.name !== undefined) this.#nameTable(object);
      for (const { id, name } of object.columns) keep([...entryOf(object.oid), id], name);
    }
  }

  /** Returns what the names of its columns start with. */
  #nameTable({ oid, name }: RecordedTable): string {
    const { prefix } = this.#names;
    const wanted = name === undefined ? prefix + this.#names.mark(oid) : camelCase(name, prefix).replace(/Table$/, '');
    const stem = this.#names.name(oid, wanted, 'Table').replace(/Table$/, '');
    this.#names.name(entryOf(oid), stem, 'Entry');
    return stem;
  }

  #scalar(scalar: RecordedScalar): Leaf {
    const { oid } = scalar;
    this.#names.name(oid, `${this.#names.prefix}Scalar${this.#names.mark(oid)}`);
    return this.#leaf(oid, scalar, 'read-write', 'The subagent gives no description.');
  }

  #table(table: RecordedTable): ConceptualTable {
    const entry = entryOf(table.oid);
    const stem = this.#nameTable(table);
    const { columns, index, indexOnly } = this.#withIndexObjects(table);
    // RFC 2578 7.3: read-create and read-write do not mix in a row.
    const writeAccess = columns.some(({ syntax }) => syntax.type === 'RowStatus') ? 'read-create' : 'read-write';
    const leaves = columns.map((column): Leaf => {
      const { id, field } = column;
      const oid = [...entry, id];
      const hasStem = isDescriptor(field) && field.startsWith(stem) && /^[A-Z]/.test(field.slice(stem.length));
      this.#names.name(oid, hasStem ? field : stem + (pascalCase(field) || `Column${id}`));
      const leaf = this.#leaf(oid, column, writeAccess, `The row's ${field}.`);
      return indexOnly.has(id) ? { ...leaf, access: 'not-accessible' } : leaf;
    });
    return {
      oid: table.oid,
      description: table.description ?? 'The subagent gives no description.',
      index,
      augments: table.augments && entryOf(table.augments),
      columns: leaves.sort((a, b) => compareOids(a.oid, b.oid)),
    };
  }

  /** An index part is the column of its name, or another table's object, or else gets a column that nobody can read. */
  #withIndexObjects(table: RecordedTable) {
    const entry = entryOf(table.oid);
    const columns = new Map(table.columns.map((column) => [column.id, column]));
    const indexOnly = new Set<number>();
    const index = table.index.map((part, position) => {
      const { field, implied, oid } = part;
      const syntax = indexSyntax(part, table);
      const isOwn = oid && compareOids(oid.slice(0, -1), entry) === 0;
      const twin = table.columns.find((column) => column.field === field && sameKind(column, part));
      if (twin) {
        const { description = part.description, units = part.units } = twin;
        columns.set(twin.id, { ...twin, syntax, description, units, default: undefined });
        return { oid: [...entry, twin.id], implied };
      }
      if (oid && !isOwn) {
        const other = this.tables.flatMap((each) => each.columns).find((leaf) => compareOids(leaf.oid, oid) === 0);
        if (other && JSON.stringify(other.syntax) === JSON.stringify(syntax)) return { oid, implied };
      }
      let id = (isOwn && oid.at(-1)) || position + 1;
      while (columns.has(id)) id++;
      const origin = oid && !isOwn ? ` Its values are those of ${formatOid(oid)}.` : '';
      const description = (part.description ?? `The ${field} that identifies the row.`) + origin;
      columns.set(id, { ...part, id, syntax, description });
      indexOnly.add(id);
      return { oid: [...entry, id], implied };
    });
    return { columns: [...columns.values()] satisfies RecordedColumn[], index, indexOnly };
  }

  #leaf(oid: Oid, value: RecordedValue, writeAccess: Access, fallback: string): Leaf {
    const { syntax, units, writable } = value;
    // RFC 2578 7.1.6 and 7.1.10
    const isCounter = syntax.type === 'Counter32' || syntax.type === 'Counter64';
    if (isCounter && writable) this.#warn(oid, 'a MIB cannot have a writable counter, so it is exported as read-only');
    const rule = writable === 'whileInactive' ? '\n\nIt cannot be changed while the row is active.' : '';
    return {
      oid,
      syntax,
      units,
      access: writable && !isCounter ? writeAccess : 'read-only',
      description: (value.description ?? fallback) + rule,
      default: isCounter ? undefined : value.default,
    };
  }
}

function borrowsIndex(object: RecordedObject): boolean {
  return object.kind === 'table' && object.index.some(({ oid }) => oid && !isWithin(oid, object.oid));
}

function sameKind({ syntax: a }: RecordedValue, { syntax: b }: RecordedValue): boolean {
  return a.type === b.type && JSON.stringify(a.labels) === JSON.stringify(b.labels);
}
