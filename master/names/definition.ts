import type { MibNode } from '../../sdk/mib/model.js';

/** What reading and showing an OID, and the value at it, need to know of a name. */
export type Definition = Pick<MibNode, 'module' | 'name' | 'oid' | 'syntax' | 'units' | 'index'>;

export function qualified({ module, name }: Pick<Definition, 'module' | 'name'>): string {
  return module ? `${module}::${name}` : name;
}

/** Modules such as RFC1213-MIB gave way to others that say more about the same objects. */
export function isSuperseded({ module }: Definition): boolean {
  return /^RFC\d/.test(module);
}
