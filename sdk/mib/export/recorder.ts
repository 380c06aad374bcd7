import type { ObjectOptions } from '../../objects/declaration.js';
import type { Handle } from '../../objects/handles.js';
import { bindScalar, bindTable, isDefinition } from '../../objects/mib-binding.js';
import type { ColumnDeclaration, ColumnDeclarations, IndexDeclaration } from '../../objects/table-declaration.js';
import { ENTRY_ID } from '../../objects/table-layout.js';
import type { Agent } from '../../session/agent.js';
import { compileSyntax, declaredSpans, type SyntaxDeclaration } from '../../smi/declared-syntax.js';
import { type Oid, parseOid } from '../../smi/oid.js';
import type { RecordedObject, RecordedTable, RecordedValue, Recording } from './recording.js';

/** Any declaration, with its types erased. The SDK has checked it by the time it is read here. */
type Declared = ObjectOptions &
  SyntaxDeclaration & {
    readonly set?: unknown;
    readonly [ENTRY_ID]?: number;
    readonly index: readonly IndexDeclaration[];
    readonly columns: ColumnDeclarations;
  };
type Declare = (target: unknown, given: object) => Handle & { augment?: Declare };
type Entry = RecordedObject | { readonly kind: 'subtree'; readonly oid: Oid };

/** Notes what is declared through an agent, for as long as it is not disposed. */
export class Recorder {
  readonly #entries = new Set<Entry>();
  #usesMib = false;

  /** An agent that does all that `agent` does. */
  watch<Options>(agent: Agent<Options>): Agent<Options> {
    const { scalar, table, sharedTable, subtree } = agent as unknown as Record<keyof Agent, Declare>;
    const watched = {
      scalar: this.#noting(scalar, (oid, declared) => ({
        ...recordValue(declared),
        kind: 'scalar',
        oid,
        writable: declared.set !== undefined,
      })),
      table: this.#noting(table, recordTable),
      sharedTable: this.#noting(sharedTable, recordTable),
      subtree: this.#noting(subtree, (oid) => ({ kind: 'subtree', oid })),
    };
    return { ...agent, ...watched } as unknown as Agent<Options>;
  }

  recording(name: string): Recording {
    const entries = [...this.#entries];
    return {
      name,
      usesMib: this.#usesMib,
      objects: entries.filter((entry) => entry.kind !== 'subtree'),
      subtrees: entries.filter((entry) => entry.kind === 'subtree').map(({ oid }) => oid),
    };
  }

  #noting(declare: Declare, record: (oid: Oid, declared: Declared) => Entry, dependants?: Entry[]): Declare {
    return (target, given) => {
      const handle = declare(target, given);
      const bind = isDefinition(target) && target.kind === 'scalar' ? bindScalar : bindTable;
      const [oid, declared] = bind(target, given);
      const entry = record(parseOid(oid), declared as Declared);
      this.#usesMib ||= isDefinition(target);
      const own = [entry];
      this.#entries.add(entry);
      dependants?.push(entry);

      // The handle itself is changed, because `testSet` knows a scalar by its handle.
      const { dispose, augment } = handle;
      handle.dispose = () => {
        for (const each of own) this.#entries.delete(each);
        dispose();
      };
      if (augment) {
        handle.augment = this.#noting(
          augment,
          (at, other) => ({ ...recordTable(at, other), augments: entry.oid }),
          own,
        );
      }
      return handle;
    };
  }
}

function recordTable(oid: Oid, declared: Declared): RecordedTable {
  const { name, description, index = [], columns } = declared;
  return {
    kind: 'table',
    oid,
    entry: declared[ENTRY_ID],
    name: text(name),
    description: text(description),
    index: index.map((part) => ({
      ...recordValue(part),
      name: undefined,
      field: part.name,
      implied: part.implied ?? false,
      oid: part.oid ? parseOid(part.oid) : undefined,
    })),
    columns: Object.entries(columns).map(([field, column]) => ({
      ...recordValue(column),
      field,
      id: column.id,
      writable: column.writable ?? column.type === 'RowStatus',
      default: wireDefault(column),
    })),
  };
}

function recordValue(declared: Omit<ColumnDeclaration, 'id'>): RecordedValue {
  const labels = declared.enum ?? declared.bits;
  return {
    syntax: {
      type: declared.type,
      spans: declaredSpans(declared.range ?? declared.size),
      labels: labels && Object.entries(labels),
    },
    name: text(declared.name),
    description: text(declared.description),
    units: text(declared.units),
  };
}

/** A status is never left to a default, and the ticks of a Date depend on when the master started. */
function wireDefault(column: ColumnDeclaration) {
  const { type, default: value } = column;
  if (value === undefined || type === 'RowStatus' || (type === 'TimeStamp' && value instanceof Date)) return undefined;
  return compileSyntax({ ...column, type }, Date.now).encode(value);
}

const text = (value: unknown) => (typeof value === 'string' && value.trim() !== '' ? value : undefined);
