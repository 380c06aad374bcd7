import fc from 'fast-check';
import { compareOids } from '../../sdk/smi/oid.js';

// The registry and views by their definitions in RFC 2741 7.1.4.1 and RFC 3415 4, over OIDs few enough to list.

const subid = fc.integer({ min: 0, max: 3 });
export const smallOid = (minLength, maxLength) => fc.array(subid, { minLength, maxLength });

/** Every OID below `root` with up to `depth` more sub-identifiers from 0 to `highest`, in order, `root` first. */
export function allNames(root, depth, highest) {
  if (depth === 0) return [root];
  return [root, ...Array.from({ length: highest + 1 }, (_, i) => allNames([...root, i], depth - 1, highest)).flat()];
}

/** Regions below `root`, of which about half are ranges. */
export function regionBelow(root) {
  return fc.tuple(smallOid(1, 3), fc.nat(5), fc.nat(3), fc.nat(2)).map(([tail, place, width, priority]) => {
    const ranged = place < tail.length;
    return {
      subtree: [...root, ...tail],
      rangeSubid: ranged ? root.length + place + 1 : 0,
      upperBound: ranged ? tail[place] + width : 0,
      priority,
    };
  });
}

export function subtreesOf({ subtree, rangeSubid, upperBound }) {
  if (rangeSubid === 0) return [subtree];
  const low = subtree[rangeSubid - 1];
  return Array.from({ length: upperBound - low + 1 }, (_, i) => subtree.with(rangeSubid - 1, low + i));
}

export function naiveDuplicates(regions, region) {
  const own = subtreesOf(region).map(String);
  return regions.filter(
    (other) => other.priority === region.priority && subtreesOf(other).some((each) => own.includes(String(each))),
  );
}

export function naiveAuthority(regions, name) {
  return regions
    .filter((region) => subtreesOf(region).some((subtree) => subtree.every((each, i) => name[i] === each)))
    .sort((a, b) => b.subtree.length - a.subtree.length || a.priority - b.priority)[0];
}

/** Lists of view families below `root`, with wildcards only after it. */
export function familiesBelow(root) {
  const family = fc.tuple(smallOid(0, 4), fc.array(fc.nat(3), { maxLength: 2 }), fc.boolean());
  return fc.uniqueArray(family, { maxLength: 5, selector: ([tail]) => String(tail) }).map((families) =>
    families.map(([tail, wild, included]) => {
      const mask = new Uint8Array(wild.length === 0 ? 0 : 2).fill(0xff);
      for (const place of wild) mask[(root.length + place) >> 3] &= ~(0x80 >> ((root.length + place) % 8));
      return { subtree: [...root, ...tail], mask, included };
    }),
  );
}

export function naiveIsInView(families, name) {
  const matches = ({ subtree, mask }) => {
    const bits = Array.from(mask, (byte) => byte.toString(2).padStart(8, '0')).join('');
    return name.length >= subtree.length && subtree.every((each, i) => bits[i] === '0' || name[i] === each);
  };
  const ranked = families
    .filter(matches)
    .sort((a, b) => a.subtree.length - b.subtree.length || compareOids(a.subtree, b.subtree));
  return ranked.at(-1)?.included ?? false;
}
