import type { RegionShape } from '../../sdk/agentx/pdu.js';
import { afterSubtree, compareOids, earlier, type Oid } from '../../sdk/smi/oid.js';
import { exactly, firstLowAbove, type Interval, inserted, overlapping, removed, type Tree } from './interval-tree.js';

export interface Ranked extends RegionShape {
  readonly priority: number;
}

/** A stretch of names for which one region is authoritative. */
export interface Segment<R> {
  readonly region: R;
  readonly start: Oid;
  /** Exclusive. */
  readonly end: Oid;
}

interface Branch<R> {
  children: Tree<Branch<R>>;
  /** The regions whose OID ends here, best priority first. */
  regions: readonly R[];
}

const NO_REGIONS: readonly never[] = [];

/**
 * The regions of one context. Each edge of the trie is an interval of sub-identifiers, so a range is one path
 * however wide it is. A name can therefore follow several paths at once.
 */
export class RegionTrie<R extends Ranked> {
  readonly #root: Branch<R> = { children: undefined, regions: NO_REGIONS };
  #ranges = 0;
  /** A walk asks for the same segment at each step. */
  #latest: Segment<R> | undefined;

  get isEmpty(): boolean {
    return this.#root.children === undefined;
  }

  /** The regions that share a subtree and the priority with this one (RFC 2741 7.1.4). */
  duplicates(region: Ranked): R[] {
    let branches = [this.#root];
    for (const [low, high] of pathOf(region)) branches = step(branches, low, high);
    return branches.flatMap(({ regions }) => regions.filter(({ priority }) => priority === region.priority));
  }

  add(region: R): void {
    this.#latest = undefined;
    if (region.rangeSubid > 0) this.#ranges++;
    let branch = this.#root;
    for (const [low, high] of pathOf(region)) {
      let child = exactly(branch.children, low, high);
      if (!child) {
        child = { children: undefined, regions: NO_REGIONS };
        branch.children = inserted(branch.children, low, high, child);
      }
      branch = child;
    }
    branch.regions = [...branch.regions, region].sort((a, b) => a.priority - b.priority);
  }

  remove(region: R): void {
    this.#latest = undefined;
    const path = pathOf(region);
    const prune = (branch: Branch<R>, depth: number): void => {
      const edge = path[depth];
      if (!edge && branch.regions.includes(region)) {
        branch.regions = branch.regions.filter((other) => other !== region);
        if (region.rangeSubid > 0) this.#ranges--;
      }
      const child = edge && exactly(branch.children, ...edge);
      if (!edge || !child) return;
      prune(child, depth + 1);
      if (!child.children && child.regions.length === 0) branch.children = removed(branch.children, ...edge);
    };
    prune(this.#root, 0);
  }

  /** RFC 2741 7.1.4.1: the most specific region that contains the name, and of those the best priority. */
  authority(name: Oid): R | undefined {
    if (this.#ranges > 0) return bestBelow(this.#root, name, 0);
    // Without ranges there is one path, which takes no allocation to follow.
    let best: R | undefined;
    let branch: Branch<R> | undefined = this.#root;
    for (let depth = 0; branch && depth < name.length; depth++) {
      branch = exactly(branch.children, name[depth] as number, name[depth] as number);
      if (branch && branch.regions.length > 0) best = branch.regions[0];
    }
    return best;
  }

  covering(name: Oid): R[] {
    const found: R[] = [];
    let branches = [this.#root];
    for (const subid of name) {
      branches = step(branches, subid, subid);
      found.unshift(...branches.flatMap(({ regions }) => regions).sort((a, b) => a.priority - b.priority));
    }
    return found;
  }

  /** The first segment with names at or after `from`. If it contains `from`, its start is that very array. */
  segment(from: Oid): Segment<R> | undefined {
    const latest = this.#latest;
    if (latest && compareOids(from, latest.end) < 0 && compareOids(from, latest.start) >= 0)
      return { region: latest.region, start: from, end: latest.end };
    this.#latest = this.#findSegment(from);
    return this.#latest;
  }

  #findSegment(from: Oid): Segment<R> | undefined {
    let start = from;
    let region = this.authority(from);
    if (!region) {
      const next = nextStart(this.#root, from, 0);
      if (!next) return undefined;
      start = next;
      region = this.authority(next) as R;
    }
    const { subtree, rangeSubid, upperBound } = region;
    const last = start.slice(0, subtree.length);
    // The subtrees of a range in the last place adjoin.
    if (rangeSubid === subtree.length) last[rangeSubid - 1] = upperBound;
    const end = afterSubtree(last);
    return { region, start, end: earlier(end, nextStart(this.#root, start, 0) ?? end) };
  }
}

function pathOf({ subtree, rangeSubid, upperBound }: RegionShape): [number, number][] {
  return subtree.map((subid, i) => [subid, i + 1 === rangeSubid ? upperBound : subid]);
}

function step<R>(branches: readonly Branch<R>[], low: number, high: number): Branch<R>[] {
  const edges: Interval<Branch<R>>[] = [];
  for (const { children } of branches) overlapping(children, low, high, edges);
  return edges.map((edge) => edge.value);
}

function bestBelow<R extends Ranked>(branch: Branch<R>, name: Oid, depth: number): R | undefined {
  let best = branch.regions[0];
  if (!branch.children || depth === name.length) return best;
  const edges: Interval<Branch<R>>[] = [];
  overlapping(branch.children, name[depth] as number, name[depth] as number, edges);
  for (const edge of edges) {
    const found = bestBelow(edge.value, name, depth + 1);
    if (found && (!best || (found.subtree.length - best.subtree.length || best.priority - found.priority) > 0))
      best = found;
  }
  return best;
}

/** The first place after `name` where a subtree below this branch begins. */
function nextStart<R>(branch: Branch<R>, name: Oid, depth: number): Oid | undefined {
  if (!branch.children) return undefined;
  const subid = name[depth] ?? -1;
  const edges: Interval<Branch<R>>[] = [];
  overlapping(branch.children, subid, subid, edges);

  let deeper: Oid | undefined;
  let sibling = firstLowAbove(branch.children, subid);
  for (const { high, value } of edges) {
    const found = nextStart(value, name, depth + 1);
    if (found) deeper = earlier(found, deeper ?? found);
    // What lies below a range comes round again under its next value.
    if (high > subid && value.children) sibling = subid + 1;
  }
  if (deeper || sibling === Number.POSITIVE_INFINITY) return deeper;

  const start = name.slice(0, depth);
  for (let branches = [branch], next = sibling; ; ) {
    start.push(next);
    branches = step(branches, next, next);
    if (branches.some(({ regions }) => regions.length > 0)) return start;
    next = branches.reduce(
      (least, { children }) => Math.min(least, firstLowAbove(children, -1)),
      Number.POSITIVE_INFINITY,
    );
  }
}
