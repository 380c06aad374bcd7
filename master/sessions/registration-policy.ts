import type { RegionShape, Registration } from '../../sdk/agentx/pdu.js';
import { formatOid, type Oid, rootFault } from '../../sdk/smi/oid.js';

/** The master's security and target MIBs (snmpModules), and AGENTX-MIB. */
export const RESERVED_SUBTREES: readonly Oid[] = [
  [1, 3, 6, 1, 6, 3],
  [1, 3, 6, 1, 2, 1, 74],
];

/** snmptrapd serves its own engine and users here, so that snmpusm can change them. The master's are not in it. */
const TRAP_RECEIVER_CONTEXT = 'snmptrapd';

/** Why the range makes no sense, if it does not. */
export function rangeFault({ subtree, rangeSubid, upperBound }: RegionShape): string | undefined {
  if (rangeSubid > subtree.length) return `range_subid ${rangeSubid} is past the end of the OID`;
  return upperBound < (subtree[rangeSubid - 1] ?? 0) ? 'the range ends before it begins' : undefined;
}

/** Why the master will not have this region, if it will not. */
export function denial(region: Registration, allow: readonly Oid[] | undefined): string | undefined {
  const { subtree, rangeSubid, upperBound } = region;
  if (subtree.length === 0) return 'the OID is empty';
  const invalid = rootFault(subtree) ?? (rangeSubid > 0 && rootFault(subtree.with(rangeSubid - 1, upperBound)));
  if (invalid) return invalid;

  const reserved = RESERVED_SUBTREES.find((root) => countWithin(region, [root]) > 0);
  if (reserved && region.context !== TRAP_RECEIVER_CONTEXT) return `${formatOid(reserved)} is the master's own`;
  if (allow && countWithin(region, allow) < widthOf(region)) {
    return `"allow" is [${allow.map(formatOid).join(', ')}]; add the subtree there if it is meant to be served`;
  }
  return undefined;
}

/** How many subtrees a walk has to visit. Those of a range in the last place adjoin. */
export function stretchesOf(region: RegionShape): number {
  return region.rangeSubid < region.subtree.length ? widthOf(region) : 1;
}

export function isOmitted(region: RegionShape, omit: readonly Oid[] | undefined): boolean {
  return omit !== undefined && countWithin(region, omit) === widthOf(region);
}

function widthOf({ subtree, rangeSubid, upperBound }: RegionShape): number {
  return rangeSubid === 0 ? 1 : upperBound - (subtree[rangeSubid - 1] as number) + 1;
}

/** How many of the region's subtrees lie within one of the roots. */
function countWithin(region: RegionShape, roots: readonly Oid[]): number {
  const { subtree, rangeSubid, upperBound } = region;
  const fits = (subid: number, i: number) =>
    i + 1 === rangeSubid ? subid >= (subtree[i] as number) && subid <= upperBound : subid === subtree[i];
  const reached = roots.filter((root) => root.length <= subtree.length && root.every(fits));
  if (reached.some((root) => rangeSubid === 0 || root.length < rangeSubid)) return widthOf(region);
  return new Set(reached.map((root) => root[rangeSubid - 1])).size;
}
