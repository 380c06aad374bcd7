import { formatOid, isWithin, type Oid, parseOid } from '../../smi/oid.js';

/** The nodes that need no definition: ASN.1's own `iso`, and those of SNMPv2-SMI. By OID. */
export const KNOWN_NODES: ReadonlyMap<string, string> = new Map([
  ['0.0', 'zeroDotZero'],
  ['1', 'iso'],
  ['1.3', 'org'],
  ['1.3.6', 'dod'],
  ['1.3.6.1', 'internet'],
  ['1.3.6.1.1', 'directory'],
  ['1.3.6.1.2', 'mgmt'],
  ['1.3.6.1.2.1', 'mib-2'],
  ['1.3.6.1.2.1.10', 'transmission'],
  ['1.3.6.1.3', 'experimental'],
  ['1.3.6.1.4', 'private'],
  ['1.3.6.1.4.1', 'enterprises'],
  ['1.3.6.1.5', 'security'],
  ['1.3.6.1.6', 'snmpV2'],
  ['1.3.6.1.6.1', 'snmpDomains'],
  ['1.3.6.1.6.2', 'snmpProxys'],
  ['1.3.6.1.6.3', 'snmpModules'],
]);

export const ENTERPRISES = parseOid('1.3.6.1.4.1');
/** For what the module adds. Far from the numbers that objects get, so that it stays put when they grow. */
const SPARE_ARC = 9999;

/** How many of an OID's numbers its nearest known node accounts for. */
export function knownLength(oid: Oid): number {
  let length = oid.length;
  while (length > 0 && !KNOWN_NODES.has(formatOid(oid.slice(0, length)))) length--;
  return length;
}

/**
 * The branch that a subagent calls its own: where its first object is, down to the arc below the enterprise's
 * number, or else to the arc below a known node. An object under `enterprises` outranks the others.
 */
export function homeOf(objects: readonly Oid[]): Oid {
  const first = objects.find((oid) => isWithin(oid, ENTERPRISES)) ?? (objects[0] as Oid);
  const length = isWithin(first, ENTERPRISES) ? ENTERPRISES.length + 2 : Math.max(knownLength(first) + 1, 2);
  return first.slice(0, Math.min(length, first.length - 1));
}

/** The lowest node above all objects of the home branch. In the IETF's trees, modules sit at the top of a branch. */
export function identityOf(objects: readonly Oid[]): Oid {
  const home = homeOf(objects);
  const node = isWithin(home, ENTERPRISES) ? commonParent(objects.filter((oid) => isWithin(oid, home))) : home;
  return node.length < 2 || KNOWN_NODES.has(formatOid(node)) ? spareChild(node, objects) : node;
}

function commonParent(objects: readonly Oid[]): Oid {
  return objects
    .map((oid) => oid.slice(0, -1))
    .reduce((a, b) => {
      const differs = a.findIndex((arc, i) => arc !== b[i]);
      return differs < 0 ? a : a.slice(0, differs);
    });
}

export function spareChild(parent: Oid, taken: readonly Oid[]): Oid {
  const used = new Set(taken.filter((oid) => isWithin(oid, parent)).map((oid) => oid[parent.length]));
  let arc = SPARE_ARC;
  while (used.has(arc)) arc++;
  return [...parent, arc];
}
