import type { Oid } from '../../sdk/smi/oid.js';
import { ValueType, type WireValue } from '../../sdk/smi/varbind.js';

/** The values that the master makes up for one type: the nth, counted from 1, and the way back. */
interface Series {
  nth(n: number): WireValue;
  /** May be any number, or NaN, for a value that is not in the series. */
  guessPosition(value: WireValue): number;
}

const NUMBERS: Series = { nth: (n) => n, guessPosition: Number };

const SERIES: Readonly<Partial<Record<ValueType, Series>>> = {
  [ValueType.Integer]: NUMBERS,
  [ValueType.Gauge32]: NUMBERS,
  [ValueType.TimeTicks]: NUMBERS,
  [ValueType.OctetString]: {
    nth: (n) => Buffer.from(String(n)),
    guessPosition: (value) => Number(Buffer.from(value as Uint8Array).toString()),
  },
  [ValueType.ObjectIdentifier]: { nth: (n) => [0, 0, n], guessPosition: (value) => (value as Oid)[2] ?? 0 },
  [ValueType.IpAddress]: {
    nth: (n) => Uint8Array.of(n >>> 24, n >>> 16, n >>> 8, n),
    guessPosition: (value) => Buffer.from(value as Uint8Array).readUInt32BE(),
  },
};

const LAST_POSITION = 2 ** 31 - 1;
/** Past this many, the positions in between are given up rather than remembered. */
const MAX_REMEMBERED = 1_000_000;

/** RFC 2578 7.7 allows no counters, and has no rule for Opaque. */
export function isIndexType(type: ValueType): boolean {
  return SERIES[type] !== undefined;
}

export function indexKey(value: WireValue): string {
  return String(value instanceof Uint8Array ? value.join() : value);
}

/** The values of one index object, of one type, and who holds them. */
export class IndexPool<Owner> {
  /** A value has two holders only while a plugin's next version starts beside it. */
  readonly holders = new Map<string, readonly Owner[]>();
  readonly #series: Series;
  /** No position below this is free. */
  #firstFree = 1;
  /** Positions from here on have never been allocated, except for those in `#usedAhead`. */
  #firstNew = 1;
  readonly #usedAhead = new Set<number>();

  constructor(type: ValueType) {
    this.#series = SERIES[type] as Series;
  }

  /** A value that nobody holds. */
  any(): WireValue | undefined {
    while (this.holders.has(indexKey(this.#series.nth(this.#firstFree)))) this.#firstFree++;
    return this.#at(this.#firstFree);
  }

  /** A value that nobody has ever held. */
  new(): WireValue | undefined {
    return this.#at(this.#firstNew);
  }

  /** Returns the function that frees the value again. */
  hold(value: WireValue, owner: Owner): () => void {
    const key = indexKey(value);
    const position = this.#positionOf(value);
    this.holders.set(key, [...(this.holders.get(key) ?? []), owner]);
    if (position !== undefined) this.#remember(position);
    return () => {
      const others = this.holders.get(key)?.filter((holder) => holder !== owner) ?? [];
      if (others.length > 0) this.holders.set(key, others);
      else this.holders.delete(key);
      this.#firstFree = Math.min(this.#firstFree, position ?? LAST_POSITION);
    };
  }

  #remember(position: number): void {
    if (position >= this.#firstNew) this.#usedAhead.add(position);
    if (this.#usedAhead.size > MAX_REMEMBERED) {
      for (const used of this.#usedAhead) this.#firstNew = Math.max(this.#firstNew, used + 1);
      this.#usedAhead.clear();
    }
    while (this.#usedAhead.delete(this.#firstNew)) this.#firstNew++;
  }

  #at(position: number): WireValue | undefined {
    return position <= LAST_POSITION ? this.#series.nth(position) : undefined;
  }

  #positionOf(value: WireValue): number | undefined {
    const guess = this.#series.guessPosition(value);
    const isPosition = Number.isInteger(guess) && guess >= 1 && guess <= LAST_POSITION;
    return isPosition && indexKey(this.#series.nth(guess)) === indexKey(value) ? guess : undefined;
  }
}
