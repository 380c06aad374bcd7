import { afterSubtree, compareOids, END_OF_TREE, earlier, MAX_SUBID, type Oid, parseOid } from '../../sdk/smi/oid.js';

/** A row of vacmViewTreeFamilyTable (RFC 3415). */
export interface ViewFamily {
  readonly subtree: Oid;
  /** One bit for each sub-identifier, highest bit first; 0 matches anything. A short mask is padded with ones. */
  readonly mask: Uint8Array;
  readonly included: boolean;
}

/** From the columns that vacmViewTreeFamilyTable and snmpNotifyFilterTable share. */
export function familyOfRow({ subtree, mask, type }: { subtree: string; mask: Uint8Array; type: string }): ViewFamily {
  return { subtree: parseOid(subtree), mask, included: type === 'included' };
}

/** A family's subtree, with ANY where the mask has a 0. */
type Pattern = readonly number[];
const ANY = -1;

/** Wildcards can make a view change 2^32 times with nothing to see, so a search for a change gives up early. */
const MAX_WILDCARD_STEPS = 32;

/** A set of names that a principal may see, which can also say where its hidden parts begin and end. */
export class View {
  static readonly EVERYTHING = new View([{ subtree: [], mask: new Uint8Array(), included: true }]);

  readonly hasWildcards: boolean;
  /** Lets the common case skip every check. */
  readonly isEverything: boolean;
  /** In order of precedence. */
  readonly #families: readonly (ViewFamily & { pattern: Pattern })[];

  constructor(families: readonly ViewFamily[]) {
    // RFC 3415 4: the longest subtree decides, and among those the lexicographically greatest.
    this.#families = families
      .toSorted((a, b) => b.subtree.length - a.subtree.length || compareOids(b.subtree, a.subtree))
      .map(({ subtree, mask, included }) => ({
        pattern: subtree.map((subid, i) => (((mask[i >> 3] ?? 0xff) << (i & 7)) & 0x80 ? subid : ANY)),
        subtree,
        mask,
        included,
      }));
    this.hasWildcards = this.#families.some(({ pattern }) => pattern.includes(ANY));
    this.isEverything = families.every((family) => family.included) && [0, 1, 2].every((root) => this.#decide([root]));
  }

  contains(name: Oid): boolean {
    return this.isEverything || this.#decide(name);
  }

  /** The family that decides about a name. */
  familyFor(name: Oid): ViewFamily | undefined {
    return this.#families.find(({ pattern }) => matchLength(pattern, name) === pattern.length);
  }

  /** A place at or after `from` with nothing visible before it; END_OF_TREE if nothing visible follows. */
  skipHidden(from: Oid): Oid {
    return this.isEverything ? from : this.#skip(from, false);
  }

  /** A place at or after `from` with nothing hidden before it. */
  skipVisible(from: Oid): Oid {
    return this.isEverything ? END_OF_TREE : this.#skip(from, true);
  }

  #decide(name: Oid): boolean {
    for (const { pattern, included } of this.#families) {
      if (matchLength(pattern, name) === pattern.length) return included;
    }
    return false;
  }

  #skip(from: Oid, visible: boolean): Oid {
    let at = from;
    let steps = 2 * this.#families.length + MAX_WILDCARD_STEPS;
    while (steps-- > 0 && at !== END_OF_TREE && this.#decide(at) === visible) at = this.#nextEdge(at);
    return at;
  }

  /** The next place after `at` where another family may decide. */
  #nextEdge(at: Oid): Oid {
    let edge = END_OF_TREE;
    for (const { pattern } of this.#families) {
      // Families of lower precedence do not matter while this one matches.
      if (matchLength(pattern, at) === pattern.length) return earlier(edge, endOfMatch(pattern, at));
      edge = earlier(edge, nextMatch(pattern, at));
    }
    return edge;
  }
}

/** What a read needs of a view. */
export type Visibility = Pick<View, 'contains' | 'skipHidden' | 'skipVisible' | 'hasWildcards'>;

/** The part of a view that lies in one subtree. */
export function viewWithin(view: View, root: Oid): Visibility {
  const bound = new View([{ subtree: root, mask: new Uint8Array(), included: true }]);
  return {
    hasWildcards: view.hasWildcards,
    contains: (name) => bound.contains(name) && view.contains(name),
    skipHidden: (from) => bound.skipHidden(view.skipHidden(bound.skipHidden(from))),
    skipVisible: (from) => earlier(view.skipVisible(from), bound.skipVisible(from)),
  };
}

function matchLength(pattern: Pattern, name: Oid): number {
  let i = 0;
  while (i < pattern.length && i < name.length && (pattern[i] === ANY || pattern[i] === name[i])) i++;
  return i;
}

function endOfMatch(pattern: Pattern, name: Oid): Oid {
  return afterSubtree(name.slice(0, pattern.length));
}

/** The first OID after `name` that matches, given that `name` does not. */
function nextMatch(pattern: Pattern, name: Oid): Oid {
  const complete = (head: Oid) => [...head, ...pattern.slice(head.length).map((subid) => Math.max(subid, 0))];
  const matched = matchLength(pattern, name);
  if (matched === name.length || (name[matched] as number) < (pattern[matched] as number)) {
    return complete(name.slice(0, matched));
  }
  for (let i = matched - 1; i >= 0; i--) {
    if (pattern[i] === ANY && name[i] !== MAX_SUBID) return complete([...name.slice(0, i), (name[i] as number) + 1]);
  }
  return END_OF_TREE;
}
