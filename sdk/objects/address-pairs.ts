import { SnmpError } from '../smi/error-status.js';
import type { MibTable } from './mib-declaration.js';
import type { AnyRowChange } from './row-decision.js';
import type { ColumnDeclaration } from './table-declaration.js';

// RFC 4001: an InetAddress means what its InetAddressType says. The SDK reads one by its length alone, so without
// these checks a DNS name of four letters would reach a callback as an IPv4 address.

export interface AddressPair {
  readonly type: string;
  readonly address: string;
  readonly isIndex: boolean;
}

const ADDRESS_TYPES = ['unknown,0', 'ipv4,1', 'ipv6,2', 'ipv4z,3', 'ipv6z,4', 'dns,16'];

/** A MIB may narrow the convention to some of its labels. */
function isAddressType(field: Omit<ColumnDeclaration, 'id'>): boolean {
  if (!field.enum) return field.type === 'InetAddressType';
  return Object.entries(field.enum).every((label) => ADDRESS_TYPES.includes(label.join()));
}

/** Only a description says which type goes with an address, so this takes the one named after it, or the only one. */
export function addressPairs({ index, columns }: MibTable): AddressPair[] {
  const fields = [...index.map((part) => [part.name, part] as const), ...Object.entries(columns)];
  const types = new Set(fields.filter(([, field]) => isAddressType(field)).map(([name]) => name));
  const addresses = new Set(fields.filter(([, field]) => field.type === 'InetAddress').map(([name]) => name));
  const stem = (name: string) => name.replace(/(Addr(ess)?)?(Type)?$/, '');
  const inIndex = (name: string) => index.some((part) => part.name === name);
  return [...addresses].flatMap((address) => {
    const [type, rival] = [...types].filter((name) => types.size === 1 || stem(name) === stem(address));
    return type && !rival ? [{ type, address, isIndex: inIndex(type) && inIndex(address) }] : [];
  });
}

const typeOf = (address: string) => `${address.includes(':') ? 'ipv6' : 'ipv4'}${address.includes('%') ? 'z' : ''}`;

/** Refuses a set that gives an address another type than its own. MIBs use the empty address with any type. */
export function checkAddresses(pairs: readonly AddressPair[], change: AnyRowChange): void {
  if (change.action === 'destroy') return;
  const given = change.action === 'create' ? change.after : change.changes;
  for (const pair of pairs) {
    const blame = [pair.address, pair.type].find((name) => name in given);
    const { [pair.type]: type, [pair.address]: address } = change.after;
    if (!blame || !type || !address || type === typeOf(address as string)) continue;
    throw pair.isIndex ? new SnmpError('noCreation') : new SnmpError('inconsistentValue', { blame });
  }
}
