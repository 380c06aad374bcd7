import { linesByName, type Totals } from './counters.js';
import type { Kernel } from './kernel.js';
import { Link, type Moment } from './link.js';

export interface Observer {
  added(link: Link): void;
  removed(link: Link): void;
  operStatusChanged(link: Link): void;
  stackChanged(): void;
}

/** The interfaces that are served, and what has happened to them. */
export class Inventory {
  tableChange: Moment = 0;
  stackChange: Moment = 0;
  /** What is found before this is set was there before the subagent. */
  hasStarted = false;
  readonly #kernel: Kernel;
  readonly #isWanted: (name: string) => boolean;
  readonly #observer: Observer;
  readonly #byIndex = new Map<number, Link>();
  readonly #byName = new Map<string, Link>();
  #sorted: Link[] | undefined;
  #lines = new Map<string, string>();
  #linesAt = -Infinity;

  constructor(kernel: Kernel, isWanted: (name: string) => boolean, observer: Observer) {
    this.#kernel = kernel;
    this.#isWanted = isWanted;
    this.#observer = observer;
  }

  /** Milliseconds for which a reading is kept. It grows with the table, so that a walk stays linear. */
  get maxAge(): number {
    return Math.max(1000, this.#byIndex.size / 2, this.#lines.size / 2);
  }

  get links(): readonly Link[] {
    this.#sorted ??= [...this.#byIndex.values()].sort((a, b) => a.index - b.index);
    return this.#sorted;
  }

  at(index: number): Link | undefined {
    return this.#byIndex.get(index);
  }

  /** The names to look at. New ones come first, so that a renamed interface is not taken for a lost one. */
  survey(what: 'all' | 'changed'): string[] {
    const names = new Set(this.#kernel.names());
    const added = [...names].filter((name) => !this.#byName.has(name) && this.#isWanted(name));
    return [...added, ...[...this.#byName.keys()].filter((name) => what === 'all' || !names.has(name))];
  }

  /** The links from an index on, each with a recent state. */
  *from(index: number): Generator<Link> {
    const { links } = this;
    let [low, high] = [0, links.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((links[middle] as Link).index < index) low = middle + 1;
      else high = middle;
    }
    for (; low < links.length; low++) {
      const link = links[low] as Link;
      if (performance.now() - link.seenAt < this.maxAge || this.confirm(link)) yield link;
    }
  }

  /** Reads the state again, if the link's name is still its own. */
  confirm(link: Link): boolean {
    if (this.#indexOf(link.name) !== link.index) return false;
    this.#readState(link);
    return true;
  }

  /** Brings all that is known of a name up to date. */
  look(name: string): void {
    const index = this.#isWanted(name) ? this.#indexOf(name) : undefined;
    const moves = this.#movesFrom(name, index);
    const former = this.#byName.get(name);
    if (former && former.index !== index && !moves.has(former)) this.#remove(former);
    if (index === undefined) return;
    const known = this.#byIndex.get(index);
    const link = known ?? new Link(this.#kernel, index, this.#now());
    if (!known) moves.set(link, name);
    this.#rename(moves);
    const files = this.#kernel.files(name);
    this.#stack(link, files, 'lower_', 'lower', 'higher');
    this.#stack(link, files, 'upper_', 'higher', 'lower');
    if (known) {
      this.#readState(link);
      // Without a sample between two polls, a 32-bit counter could wrap unseen.
      if (link.counters.totals) this.totalsOf(link);
      return;
    }
    link.readState();
    this.#byIndex.set(index, link);
    this.#tableChanged();
    this.#observer.added(link);
    if (this.hasStarted && link.isRunning) this.#observer.operStatusChanged(link);
  }

  totalsOf(link: Link): Totals | undefined {
    // In older lines its name may be another interface's.
    if (this.#linesAt < link.namedAt || performance.now() - this.#linesAt >= this.maxAge) {
      this.#lines = linesByName(this.#kernel.table('dev'));
      this.#linesAt = performance.now();
    }
    if (link.counters.update(this.#lines.get(link.name))) link.discontinuity = new Date();
    return link.counters.totals;
  }

  /** The link that has taken this name, the one that has taken that link's old name, and so on: names may be traded. */
  #movesFrom(first: string, index: number | undefined): Map<Link, string> {
    const moves = new Map<Link, string>();
    let [name, link] = [first, this.#byIndex.get(index ?? 0)];
    while (link && link.name !== name && !moves.has(link)) {
      moves.set(link, name);
      name = link.name;
      link = this.#byIndex.get(this.#indexOf(name) ?? 0);
    }
    return moves;
  }

  #rename(moves: ReadonlyMap<Link, string>): void {
    for (const link of moves.keys()) this.#byName.delete(link.name);
    for (const [link, name] of moves) {
      this.#byName.set(name, link);
      link.name = name;
      link.namedAt = performance.now();
    }
  }

  #indexOf(name: string): number | undefined {
    const index = Number(this.#kernel.attribute(name, 'ifindex'));
    return Number.isInteger(index) && index > 0 && index < 2 ** 31 ? index : undefined;
  }

  #readState(link: Link): void {
    if (!link.readState()) return;
    link.lastChange = new Date();
    this.#observer.operStatusChanged(link);
  }

  #stack(link: Link, files: string[], prefix: string, side: 'lower' | 'higher', back: 'lower' | 'higher'): void {
    const names = files.filter((file) => file.startsWith(prefix)).map((file) => file.slice(prefix.length));
    const others = new Set(names.flatMap((name) => this.#byName.get(name) ?? []));
    for (const other of new Set([...others, ...link[side]])) {
      if (others.has(other) === link[side].has(other)) continue;
      const change = others.has(other) ? 'add' : 'delete';
      link[side][change](other);
      other[back][change](link);
      this.#stackChanged();
    }
  }

  #remove(link: Link): void {
    this.#byName.delete(link.name);
    this.#byIndex.delete(link.index);
    if (link.isRunning) {
      Object.assign(link, { isRunning: false, flags: 0 });
      this.#observer.operStatusChanged(link);
    }
    for (const other of link.lower) other.higher.delete(link);
    for (const other of link.higher) other.lower.delete(link);
    this.#tableChanged();
    this.#observer.removed(link);
  }

  #tableChanged(): void {
    this.#sorted = undefined;
    this.tableChange = this.#now();
    this.#stackChanged();
  }

  #stackChanged(): void {
    this.stackChange = this.#now();
    this.#observer.stackChanged();
  }

  #now(): Moment {
    return this.hasStarted ? new Date() : 0;
  }
}
