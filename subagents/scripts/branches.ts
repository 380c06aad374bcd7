import { type Agent, type Call, SnmpError, type TypedValue } from '../../sdk/index.js';
import { compareNames, type Name, nameOf, startsWith } from './names.js';

export interface Found {
  readonly name: Name;
  readonly value: TypedValue;
}

/** A subtree with one source: a column, or all that a pass script serves. */
export interface Branch {
  readonly root: Name;
  readonly priority?: number;
  /** The longest that a request should wait for it. */
  readonly seconds?: number;
  get(name: Name, call: Call): Promise<TypedValue | undefined>;
  /** `name` is within the branch, and so is the result. */
  next(name: Name, call: Call): Promise<Found | undefined>;
  readonly writer?: {
    test(name: Name, value: TypedValue, call: Call): Promise<void>;
    set(name: Name, value: TypedValue, call: Call): Promise<void>;
  };
}

interface Nest {
  readonly branch: Branch;
  readonly inner: Nest[];
}

const DEFAULT_PRIORITY = 127;
const DEFAULT_SECONDS = 5;

/** A subagent's objects may not overlap, so branches within another are served through the outermost. */
export function serveBranches(agent: Pick<Agent, 'subtree'>, branches: readonly Branch[]): void {
  for (const nest of nested(branches)) {
    const write = (phase: 'test' | 'set') => (instance: TypedValue & { oid: string }, call: Call) => {
      const name = nameOf(instance.oid);
      const { writer } = ownerOf(nest, name);
      if (!writer) throw new SnmpError('notWritable');
      return writer[phase](name, instance, call);
    };
    agent.subtree(nest.branch.root.join('.'), {
      priority: nest.branch.priority,
      timeout: longestWait(nest),
      get: (oid, call) => valueAt(nest, nameOf(oid), call),
      async next(oid, call) {
        const found = await following(nest, nameOf(oid), call);
        return found && { ...found.value, oid: found.name.join('.') };
      },
      ...(isWritable(nest) && { test: write('test'), set: write('set'), setMayRefuse: true }),
    });
  }
}

/** RFC 2741 7.1.4.1: the most specific subtree serves a name, and priority decides only between equal ones. */
function nested(branches: readonly Branch[]): Nest[] {
  const rank = ({ priority = DEFAULT_PRIORITY }: Branch) => priority;
  const outermost: Nest[] = [];
  const place = (branch: Branch, nests: Nest[]): void => {
    const last = nests.at(-1);
    if (!last || !startsWith(branch.root, last.branch.root)) nests.push({ branch, inner: [] });
    else if (branch.root.length > last.branch.root.length) place(branch, last.inner);
  };
  for (const branch of branches.toSorted((a, b) => compareNames(a.root, b.root) || rank(a) - rank(b))) {
    place(branch, outermost);
  }
  return outermost;
}

function longestWait({ branch, inner }: Nest): number {
  return Math.max(branch.seconds ?? DEFAULT_SECONDS, ...inner.map(longestWait));
}

function isWritable({ branch, inner }: Nest): boolean {
  return branch.writer !== undefined || inner.some(isWritable);
}

function innerWith({ inner }: Nest, name: Name): Nest | undefined {
  return inner.find(({ branch }) => startsWith(name, branch.root));
}

function ownerOf(nest: Nest, name: Name): Branch {
  const inner = innerWith(nest, name);
  return inner ? ownerOf(inner, name) : nest.branch;
}

function valueAt(nest: Nest, name: Name, call: Call): Promise<TypedValue | undefined> {
  return ownerOf(nest, name).get(name, call);
}

async function following(nest: Nest, name: Name, call: Call): Promise<Found | undefined> {
  const around = innerWith(nest, name);
  const near = around && (await following(around, name, call));
  if (near) return near;

  // Many scripts know the successors of their own instances only. After an inner branch such a script is
  // walked from its root, and the instances that are hidden are stepped through, not jumped.
  let own = await nest.branch.next(name, call);
  if (!own && around) own = await nest.branch.next(nest.branch.root, call);
  while (own && (innerWith(nest, own.name) || compareNames(own.name, name) <= 0)) {
    call.signal.throwIfAborted();
    own = await nest.branch.next(own.name, call);
  }
  for (const inner of nest.inner) {
    const { root } = inner.branch;
    if (compareNames(root, name) <= 0) continue;
    if (own && compareNames(own.name, root) < 0) break;
    const value = await valueAt(inner, root, call);
    const first = value ? { name: root, value } : await following(inner, root, call);
    if (first) return first;
  }
  return own;
}
