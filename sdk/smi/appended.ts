/**
 * `list` with one more item, as `push` would leave it. The first push makes room for 17, and most lists of a request
 * have one item: this saves a tenth of what a Get allocates.
 */
export function appended<Item>(list: Item[], item: Item): Item[] {
  if (list.length === 0) return [item];
  list.push(item);
  return list;
}
