/** An inclusive run of sub-identifiers, and what it leads to. */
export interface Interval<T> {
  readonly low: number;
  readonly high: number;
  readonly value: T;
}

interface Node<T> extends Interval<T> {
  left: Tree<T>;
  right: Tree<T>;
  height: number;
  /** The greatest `high` in this subtree. */
  reach: number;
}

/** Distinct intervals, which may overlap: an AVL tree ordered by `low`, then `high`. `undefined` is the empty tree. */
export type Tree<T> = Node<T> | undefined;

export function exactly<T>(tree: Tree<T>, low: number, high: number): T | undefined {
  for (let node = tree; node; ) {
    const side = order(low, high, node);
    if (side === 0) return node.value;
    node = side < 0 ? node.left : node.right;
  }
  return undefined;
}

/** Appends the intervals that share a value with [low, high]. */
export function overlapping<T>(tree: Tree<T>, low: number, high: number, found: Interval<T>[]): void {
  for (let node = tree; node && node.reach >= low; node = node.right) {
    if (node.left) overlapping(node.left, low, high, found);
    if (node.low > high) return;
    if (node.high >= low) found.push(node);
  }
}

/** The least `low` that is greater than `floor`; Infinity if there is none. */
export function firstLowAbove<T>(tree: Tree<T>, floor: number): number {
  let first = Number.POSITIVE_INFINITY;
  for (let node = tree; node; ) {
    if (node.low > floor) first = node.low;
    node = node.low > floor ? node.left : node.right;
  }
  return first;
}

/** The interval must not be there yet. Returns the new root. */
export function inserted<T>(tree: Tree<T>, low: number, high: number, value: T): Node<T> {
  if (!tree) return { low, high, value, left: undefined, right: undefined, height: 1, reach: high };
  if (order(low, high, tree) < 0) tree.left = inserted(tree.left, low, high, value);
  else tree.right = inserted(tree.right, low, high, value);
  return balanced(tree);
}

/** Returns the new root. */
export function removed<T>(tree: Tree<T>, low: number, high: number): Tree<T> {
  if (!tree) return undefined;
  const side = order(low, high, tree);
  if (side < 0) tree.left = removed(tree.left, low, high);
  if (side > 0) tree.right = removed(tree.right, low, high);
  if (side !== 0) return balanced(tree);
  if (!tree.left || !tree.right) return tree.left ?? tree.right;

  let successor = tree.right;
  while (successor.left) successor = successor.left;
  successor.right = removed(tree.right, successor.low, successor.high);
  successor.left = tree.left;
  return balanced(successor);
}

function order<T>(low: number, high: number, node: Node<T>): number {
  return low - node.low || high - node.high;
}

const heightOf = <T>(tree: Tree<T>) => tree?.height ?? 0;
const leanOf = <T>(node: Node<T>) => heightOf(node.right) - heightOf(node.left);

function balanced<T>(node: Node<T>): Node<T> {
  const lean = leanOf(node);
  if (Math.abs(lean) < 2) return measured(node);
  const [heavy, light] = lean > 0 ? (['right', 'left'] as const) : (['left', 'right'] as const);
  const child = node[heavy] as Node<T>;
  if (leanOf(child) * lean < 0) node[heavy] = raised(child, light, heavy);
  return raised(node, heavy, light);
}

/** Rotates the child on `side` into the node's place. */
function raised<T>(node: Node<T>, side: 'left' | 'right', other: 'left' | 'right'): Node<T> {
  const child = node[side] as Node<T>;
  node[side] = child[other];
  child[other] = measured(node);
  return measured(child);
}

function measured<T>(node: Node<T>): Node<T> {
  node.height = 1 + Math.max(heightOf(node.left), heightOf(node.right));
  node.reach = Math.max(node.high, node.left?.reach ?? 0, node.right?.reach ?? 0);
  return node;
}
