import { AgentxError, type IndexChoice, PduType, type Registration } from '../agentx/pdu.js';
import type { RegisteredPlacement } from '../objects/declaration.js';
import type { TableLayout } from '../objects/table-layout.js';
import type { Oid } from '../smi/oid.js';
import { decodeVarbind } from '../smi/syntax.js';
import type { Fields, IndexPart } from '../smi/table-index.js';
import { ValueType, type Varbind } from '../smi/varbind.js';
import { type Claim, Refusal, regionClaim } from './claims.js';
import type { Link } from './link.js';

/** Subagents that register rows without allocating their indexes cause clashes; this many are stepped over at a time. */
const MAX_CLASHES = 64;

export interface SharedShape {
  readonly placement: RegisteredPlacement;
  readonly layout: TableLayout;
  /** For each part of the index, the OID under which its values are allocated. */
  readonly indexOids: readonly Oid[];
  readonly choice: Exclude<IndexChoice, 'specific'>;
}

export interface RowListener {
  /** The row is about to be registered under this index; with `undefined`, it has none any more. */
  placed(index: Oid | undefined): void;
  registered(fields: Fields): void;
}

/** One row of a table that several subagents share: an index and a range registration (RFC 2741 7.1.4.2.2). */
export class SharedRowClaim implements Claim {
  readonly #shape: SharedShape;
  readonly #listener: RowListener;
  readonly #given: Fields;
  /** The parts whose values the master chooses. */
  readonly #free: readonly IndexPart[];
  /** The index of the last session, which managers may have noted. */
  #previous: Fields | undefined;
  #held: { readonly varbinds: readonly Varbind[]; readonly region: Claim } | undefined;

  constructor(shape: SharedShape, given: Fields, listener: RowListener) {
    this.#shape = shape;
    this.#listener = listener;
    this.#given = given;
    this.#free = shape.layout.index.parts.filter(({ name }) => given[name] === undefined);
  }

  async acquire(link: Link): Promise<void> {
    this.#listener.placed(undefined);
    const isGiven = this.#free.length === 0;
    // Values that clash are held until the end, or the master would offer them again.
    const spent: Varbind[] = [];
    try {
      for (let attempt = 1; ; attempt++) {
        const varbinds = await (isGiven
          ? this.#reserveGiven(link)
          : this.#allocateFree(link, attempt === 1 ? this.#previous : undefined));
        try {
          return await this.#occupy(link, { ...this.#given, ...this.#chosen(varbinds) }, varbinds);
        } catch (error) {
          spent.push(...varbinds);
          const clash = error instanceof Refusal && error.code === AgentxError.duplicateRegistration;
          if (!clash || isGiven || attempt === MAX_CLASHES) throw error;
        }
      }
    } finally {
      await this.#deallocate(link, spent);
    }
  }

  async release(link: Link): Promise<void> {
    await Promise.all([this.#held?.region.release(link), this.#deallocate(link, this.#held?.varbinds ?? [])]);
  }

  /** A part of a composite index may be the same in many rows, so only a whole index is reserved. */
  async #reserveGiven(link: Link): Promise<readonly Varbind[]> {
    const { parts } = this.#shape.layout.index;
    return parts.length === 1 ? this.#allocate(link, 'specific', parts, this.#given) : [];
  }

  async #allocateFree(link: Link, preferred: Fields | undefined): Promise<readonly Varbind[]> {
    try {
      if (preferred) return await this.#allocate(link, 'specific', this.#free, preferred);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
    return this.#allocate(link, this.#shape.choice, this.#free);
  }

  async #allocate(
    link: Link,
    choice: IndexChoice,
    parts: readonly IndexPart[],
    values?: Fields,
  ): Promise<readonly Varbind[]> {
    const { placement, layout, indexOids } = this.#shape;
    const wanted = parts.map((part): Varbind => {
      const { type } = part.syntax;
      const name = indexOids[layout.index.parts.indexOf(part)] as Oid;
      return { name, type, value: values ? part.syntax.encode(values[part.name]) : placeholder(type) };
    });
    const answer = await link.ask({
      type: PduType.IndexAllocate,
      context: placement.context,
      choice,
      varbinds: wanted,
    });
    const error = answer.error || (values || answer.varbinds.length >= wanted.length ? 0 : AgentxError.processingError);
    if (error !== 0) throw new Refusal(`allocate an index of ${placement.label}`, error);
    return values ? wanted : answer.varbinds.slice(0, wanted.length);
  }

  /** The master knows nothing of the index's syntax, so its choice may lie outside it. */
  #chosen(varbinds: readonly Varbind[]): Fields {
    try {
      return Object.fromEntries(
        this.#free.map(({ name, syntax }, i) => [name, decodeVarbind(syntax, varbinds[i] as Varbind)]),
      );
    } catch {
      throw new Refusal(`allocate an index of ${this.#shape.placement.label}`, AgentxError.indexNoneAvailable);
    }
  }

  async #occupy(link: Link, fields: Fields, varbinds: readonly Varbind[]): Promise<void> {
    const index = this.#shape.layout.index.encode(fields);
    const region = regionClaim(rowRegistration(this.#shape, index));
    this.#listener.placed(index);
    try {
      await region.acquire(link);
    } catch (error) {
      this.#listener.placed(undefined);
      throw error;
    }
    this.#held = { varbinds, region };
    this.#previous = fields;
    this.#listener.registered(fields);
  }

  async #deallocate(link: Link, varbinds: readonly Varbind[]): Promise<void> {
    const { context } = this.#shape.placement;
    if (varbinds.length > 0) await link.ask({ type: PduType.IndexDeallocate, context, choice: 'specific', varbinds });
  }
}

function rowRegistration({ placement, layout }: SharedShape, index: Oid): Registration {
  const { context, priority, timeout } = placement;
  const ids = layout.columns.map((column) => column.id);
  const [first, last] = [Math.min(...ids), Math.max(...ids)];
  const range =
    first === last ? { rangeSubid: 0, upperBound: 0 } : { rangeSubid: layout.entry.length + 1, upperBound: last };
  return { context, priority, timeout, instance: true, subtree: [...layout.entry, first, ...index], ...range };
}

/** RFC 2741 5.4: a value is present even where the master ignores it. */
function placeholder(type: ValueType): Varbind['value'] {
  if (type === ValueType.ObjectIdentifier) return [0, 0];
  if (type === ValueType.OctetString) return new Uint8Array(0);
  return type === ValueType.IpAddress ? new Uint8Array(4) : 0;
}
