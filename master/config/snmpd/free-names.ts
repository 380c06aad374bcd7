import { MAX_NAME_BYTES, OWN_NAME } from '../grants.js';

/** Keeps the names of an snmpd.conf where the YAML allows them, and finds others where it does not. */
export class FreeNames {
  readonly #forbidden: ReadonlySet<string>;
  readonly #taken = new Set<string>();
  readonly #given = new Map<string, string>();

  constructor(forbidden: Iterable<string>) {
    this.#forbidden = new Set(forbidden);
  }

  /** Keeps `name` from being given to another. */
  reserve(name: string): void {
    this.#taken.add(name);
  }

  of(name: string): string {
    const isFree = !this.#forbidden.has(name) && !OWN_NAME.test(name);
    const given = this.#given.get(name) ?? (isFree ? name : this.unused(name));
    this.#given.set(name, given);
    return given;
  }

  unused(wanted: string): string {
    const stem = Buffer.byteLength(wanted) > MAX_NAME_BYTES - 6 ? 'renamed' : wanted;
    let name = wanted;
    for (let n = 1; this.#taken.has(name) || this.#forbidden.has(name) || OWN_NAME.test(name); n++)
      name = `${stem}_${n}`;
    this.#taken.add(name);
    return name;
  }
}
