export interface Capability<Owner> {
  readonly index: number;
  readonly owner: Owner;
  readonly context: string;
  /** Dotted. */
  readonly id: string;
  readonly description: string;
  readonly upTime: number;
}

/** The rows of sysORTable, for every context (RFC 2741 7.1.6). */
export class Capabilities<Owner> {
  /** Called after the rows of a context have changed. */
  onChange: (context: string) => void = () => {};
  readonly #upTime: () => number;
  readonly #byOwner = new Map<Owner, Map<string, Capability<Owner>>>();
  readonly #byContext = new Map<string, Set<Capability<Owner>>>();
  #lastIndex = 0;

  constructor(upTime: () => number) {
    this.#upTime = upTime;
  }

  in(context: string): ReadonlySet<Capability<Owner>> | undefined {
    return this.#byContext.get(context);
  }

  countOf(owner: Owner): number {
    return this.#byOwner.get(owner)?.size ?? 0;
  }

  /** An owner that adds an ID again replaces its row. */
  add(owner: Owner, context: string, id: string, description: string): void {
    this.remove(owner, context, id);
    this.#lastIndex = (this.#lastIndex % 0x7fff_ffff) + 1;
    const row = { index: this.#lastIndex, owner, context, id, description, upTime: this.#upTime() };
    this.#byOwner.set(owner, (this.#byOwner.get(owner) ?? new Map()).set(`${id} ${context}`, row));
    this.#byContext.set(context, (this.#byContext.get(context) ?? new Set<Capability<Owner>>()).add(row));
    this.onChange(context);
  }

  /** Returns whether the owner had it. */
  remove(owner: Owner, context: string, id: string): boolean {
    const own = this.#byOwner.get(owner);
    const row = own?.get(`${id} ${context}`);
    if (!own || !row) return false;
    own.delete(`${id} ${context}`);
    if (own.size === 0) this.#byOwner.delete(owner);
    const rows = this.#byContext.get(context);
    if (rows?.delete(row) && rows.size === 0) this.#byContext.delete(context);
    this.onChange(context);
    return true;
  }

  removeAll(owner: Owner): void {
    for (const { context, id } of this.#byOwner.get(owner)?.values() ?? []) this.remove(owner, context, id);
  }
}
