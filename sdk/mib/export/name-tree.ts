import { formatOid, isWithin, type Oid } from '../../smi/oid.js';
import { Descriptors, KEYWORDS, pascalCase } from './descriptors.js';
import { KNOWN_NODES, knownLength } from './placement.js';

/** Gives each OID of a module one descriptor. A made-up one comes from the OID, so new objects do not change it. */
export class NameTree {
  readonly prefix: string;
  readonly #home: Oid;
  readonly #names = new Map<string, string>();
  readonly #descriptors = new Descriptors([...KNOWN_NODES.values(), ...KEYWORDS, 'deprecated', 'ccitt']);

  constructor(prefix: string, home: Oid) {
    this.prefix = prefix;
    this.#home = home;
  }

  has(oid: Oid): boolean {
    return this.#names.has(formatOid(oid)) || KNOWN_NODES.has(formatOid(oid));
  }

  nameOf(oid: Oid): string {
    // The roots 0 and 2 have no name that all tools know.
    return this.#names.get(formatOid(oid)) ?? KNOWN_NODES.get(formatOid(oid)) ?? formatOid(oid);
  }

  /** An OID keeps the first name that it is given. */
  name(oid: Oid, stem: string, ending = ''): string {
    const name = this.#names.get(formatOid(oid)) ?? this.#descriptors.claim(stem, this.mark(oid), ending);
    this.#names.set(formatOid(oid), name);
    return name;
  }

  /** Names `oid` and the nodes above it that have no name yet, and returns those. */
  fill(oid: Oid): Oid[] {
    const path = oid.map((_, i) => oid.slice(0, i + 1));
    const missing = path.filter((node) => node.length > 1 && !this.has(node));
    for (const node of missing) this.name(node, `${this.prefix}Node${this.mark(node)}`);
    return missing;
  }

  /** An OID as the end of a name: `2x1` within the home branch, and otherwise `Enterprises32473x7`. */
  mark(oid: Oid): string {
    if (isWithin(oid, this.#home)) return oid.slice(this.#home.length).join('x');
    const length = knownLength(oid);
    const known = pascalCase(KNOWN_NODES.get(formatOid(oid.slice(0, length))) ?? 'root');
    return `${known}${/\d$/.test(known) ? 'x' : ''}${oid.slice(length).join('x')}`;
  }
}
