/** An OID as its sub-identifiers. */
export type Name = readonly number[];

export function nameOf(dotted: string): Name {
  return dotted.replace(/^\./, '').split('.').map(Number);
}

export function compareNames(a: Name, b: Name): number {
  const at = a.findIndex((subid, i) => subid !== b[i]);
  if (at < 0) return a.length - b.length;
  return (a[at] as number) - (b[at] ?? -1);
}

export function startsWith(name: Name, root: Name): boolean {
  return root.every((subid, i) => subid === name[i]);
}
