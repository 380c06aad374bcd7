import type { Oid } from '../../sdk/smi/oid.js';
import { type Definition, isSuperseded } from './definition.js';

interface Branch {
  definition?: Definition;
  readonly children: Map<number, Branch>;
}

/** Definitions by their OIDs. */
export class NameTree {
  readonly #root: Branch = { children: new Map() };

  constructor(definitions: Iterable<Definition>) {
    this.add(definitions);
  }

  add(definitions: Iterable<Definition>): void {
    for (const definition of definitions) {
      let branch = this.#root;
      for (const arc of definition.oid) {
        const child = branch.children.get(arc) ?? { children: new Map() };
        branch.children.set(arc, child);
        branch = child;
      }
      if (!branch.definition || replaces(definition, branch.definition)) branch.definition = definition;
    }
  }

  /** Those at or above `oid`, from the root down. */
  along(oid: Oid): Definition[] {
    const found: Definition[] = [];
    let branch: Branch | undefined = this.#root;
    for (const arc of oid) {
      branch = branch.children.get(arc);
      if (!branch) break;
      if (branch.definition) found.push(branch.definition);
    }
    return found;
  }

  child(oid: Oid, name: string): Definition | undefined {
    const branch = oid.reduce<Branch | undefined>((each, arc) => each?.children.get(arc), this.#root);
    return [...(branch?.children.values() ?? [])].find(({ definition }) => definition?.name === name)?.definition;
  }
}

/** Of two objects at one OID the later wins. A mere name replaces nothing: many modules restate those above them. */
function replaces(later: Definition, earlier: Definition): boolean {
  return (later.syntax ?? later.index) !== undefined && (!isSuperseded(later) || isSuperseded(earlier));
}
