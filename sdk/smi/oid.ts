/** An object identifier as its sub-identifiers. Never changed once made, so it may be shared freely. */
export type Oid = readonly number[];

// RFC 2578 3.5
export const MAX_OID_LENGTH = 128;
export const MAX_SUBID = 0xffff_ffff;

/** Reads dotted decimal, with or without a leading dot. Throws a RangeError that says what is wrong. */
export function parseOid(text: string): Oid {
  const parts = text.replace(/^\./, '').split('.', MAX_OID_LENGTH + 1);
  const fault = textFault(parts) ?? rootFault(parts.map(Number));
  if (fault) throw new RangeError(`${JSON.stringify(text.slice(0, 80))} is not an OID: ${fault}`);
  return parts.map(Number);
}

function textFault(parts: string[]): string | undefined {
  if (parts.length > MAX_OID_LENGTH) return `it has more than ${MAX_OID_LENGTH} numbers`;
  if (!parts.every((part) => /^\d+$/.test(part))) return 'write numbers separated by dots, such as 1.3.6.1.4.1';
  if (parts.some((part) => Number(part) > MAX_SUBID)) return `no number may be above ${MAX_SUBID}`;
  return undefined;
}

/** Why BER, which packs the first two sub-identifiers into one, cannot carry this OID. */
export function rootFault(oid: Oid): string | undefined {
  const first = oid[0] ?? 0;
  if (first > 2) return 'the first number must be 0, 1 or 2';
  if (first < 2 && (oid[1] ?? 0) > 39) return `after ${first} the second number must be below 40`;
  return undefined;
}

export function formatOid(oid: Oid): string {
  return oid.join('.');
}

/** Lexicographic order: negative if `a` comes first, 0 if they are equal. */
export function compareOids(a: Oid, b: Oid): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    if (a[i] !== b[i]) return (a[i] as number) < (b[i] as number) ? -1 : 1;
  }
  return a.length - b.length;
}

/** Whether `name` is `subtree` or lies below it. */
export function isWithin(name: Oid, subtree: Oid): boolean {
  if (name.length < subtree.length) return false;
  for (let i = subtree.length - 1; i >= 0; i--) {
    if (name[i] !== subtree[i]) return false;
  }
  return true;
}

/** Comes after every OID that SNMP can carry. */
export const END_OF_TREE: Oid = [3];

/** The first OID that follows `subtree` and everything below it. */
export function afterSubtree(subtree: Oid): Oid {
  let last = subtree.length - 1;
  while (subtree[last] === MAX_SUBID) last--;
  if (last < 0) return END_OF_TREE;
  const after = subtree.slice(0, last + 1);
  after[last] = (subtree[last] as number) + 1;
  return after;
}

export function earlier(a: Oid, b: Oid): Oid {
  return compareOids(a, b) <= 0 ? a : b;
}
