import type { Agent } from '../../sdk/index.js';
import { addressTypeOf, formatAddress, isLinkLocal, prefixOf } from './address-bytes.js';
import type { Address } from './addresses.js';
import type { Options } from './options.js';
import { Reading } from './reading.js';
import { type Sighting, Sightings } from './sightings.js';

const IP_ADDRESS_PREFIX_ORIGIN = '1.3.6.1.2.1.4.32.1.5';
const FOREVER = 2 ** 32 - 1;
/** Linux's IFA_F_ flags. */
const Flag = { temporary: 1, noDad: 2, optimistic: 4, dadFailed: 8, deprecated: 32, tentative: 64, permanent: 128 };

type Entry = Address & { readonly isBroadcast?: boolean };

/** ipAddrTable, ipAddressPrefixTable and ipAddressTable (RFC 4293). */
export function serveAddresses(agent: Agent<Options>, load: () => Address[] | Promise<Address[]>): void {
  const sightings = new Sightings<Entry>(
    ({ bytes }) => formatAddress(bytes),
    (a, b) => a.ifIndex !== b.ifIndex || a.prefixLength !== b.prefixLength || a.flags !== b.flags,
  );
  const reading = new Reading(async () => {
    const all = await load();
    const broadcasts = all.flatMap((each) =>
      each.broadcast ? { ...each, bytes: each.broadcast, isBroadcast: true } : [],
    );
    const entries = sightings.update([...all, ...broadcasts]);
    const unicast = entries.map(({ row }) => row).filter(({ isBroadcast }) => !isBroadcast);
    return {
      addresses: entries.map(addressRow),
      ipv4: unicast.filter(({ bytes }) => bytes.length === 4).map(ipv4Row),
      prefixes: [...new Map(unicast.toReversed().map((each) => [prefixPointer(each), prefixRow(each)])).values()],
    };
  });

  agent.table('1.3.6.1.2.1.4.20', {
    name: 'ipAddrTable',
    index: [{ name: 'address', type: 'IpAddress' }],
    columns: {
      address: { id: 1, type: 'IpAddress' },
      ifIndex: { id: 2, type: 'Integer32' },
      netMask: { id: 3, type: 'IpAddress' },
      broadcastBit: { id: 4, type: 'Integer32' },
    },
    rows: () => reading.use(({ ipv4 }) => ipv4),
  });

  agent.table('1.3.6.1.2.1.4.32', {
    name: 'ipAddressPrefixTable',
    index: [
      { name: 'ifIndex', type: 'Integer32' },
      { name: 'addressType', type: 'InetAddressType' },
      { name: 'prefix', type: 'InetAddress' },
      { name: 'length', type: 'Unsigned32' },
    ],
    columns: {
      origin: { id: 5, type: 'Integer32', enum: { manual: 2, wellknown: 3, routeradv: 5 } },
      onLink: { id: 6, type: 'TruthValue' },
      autonomous: { id: 7, type: 'TruthValue' },
      preferredLifetime: { id: 8, type: 'Unsigned32' },
      validLifetime: { id: 9, type: 'Unsigned32' },
    },
    rows: () => reading.use(({ prefixes }) => prefixes),
  });

  agent.table('1.3.6.1.2.1.4.34', {
    name: 'ipAddressTable',
    index: [
      { name: 'addressType', type: 'InetAddressType' },
      { name: 'address', type: 'InetAddress' },
    ],
    columns: {
      ifIndex: { id: 3, type: 'Integer32' },
      type: { id: 4, type: 'Integer32', enum: { unicast: 1, broadcast: 3 } },
      prefix: { id: 5, type: 'ObjectIdentifier' },
      origin: { id: 6, type: 'Integer32', enum: { manual: 2, linklayer: 5, random: 6 } },
      status: {
        id: 7,
        type: 'Integer32',
        enum: { preferred: 1, deprecated: 2, tentative: 6, duplicate: 7, optimistic: 8 },
      },
      created: { id: 8, type: 'TimeStamp' },
      changed: { id: 9, type: 'TimeStamp' },
      rowStatus: { id: 10, type: 'Integer32', enum: { active: 1 }, readsAs: 'active' },
      storageType: { id: 11, type: 'StorageType' },
    },
    rows: () => reading.use(({ addresses }) => addresses),
  });
}

function ipv4Row({ bytes, ifIndex, prefixLength, broadcast }: Address) {
  const netMask = formatAddress(prefixOf([255, 255, 255, 255], prefixLength));
  return { address: formatAddress(bytes), ifIndex, netMask, broadcastBit: (broadcast?.[3] ?? 0) & 1 };
}

function addressRow({ row, created, changed }: Sighting & { row: Entry }) {
  const origin = originOf(row);
  return {
    addressType: addressTypeOf(row.bytes),
    address: formatAddress(row.bytes),
    ifIndex: row.ifIndex,
    type: row.isBroadcast ? 'broadcast' : 'unicast',
    prefix: prefixPointer(row),
    origin,
    status: statusOf(row),
    created,
    changed,
    storageType: origin === 'linklayer' ? 'permanent' : 'volatile',
  } as const;
}

function prefixRow(address: Address) {
  const { bytes, ifIndex, prefixLength, preferredLifetime = FOREVER, validLifetime = FOREVER } = address;
  const learnt = originOf(address) === 'manual' ? 'manual' : 'routeradv';
  const origin = isLinkLocal(bytes) ? 'wellknown' : learnt;
  return {
    ifIndex,
    addressType: addressTypeOf(bytes),
    prefix: formatAddress(prefixOf(bytes, prefixLength)),
    length: prefixLength,
    origin,
    onLink: true,
    autonomous: origin === 'routeradv',
    // A deprecated address without an end of life leaves its prefix as it is.
    preferredLifetime: validLifetime === FOREVER ? FOREVER : preferredLifetime,
    validLifetime,
  } as const;
}

function prefixPointer({ bytes, ifIndex, prefixLength }: Address): string {
  const type = bytes.length === 4 ? 1 : 2;
  return [IP_ADDRESS_PREFIX_ORIGIN, ifIndex, type, bytes.length, ...prefixOf(bytes, prefixLength), prefixLength].join(
    '.',
  );
}

function originOf({ bytes, flags = Flag.permanent, prefixLength }: Address) {
  if (bytes.length === 4) return isLinkLocal(bytes) ? 'random' : 'manual';
  if (isLinkLocal(bytes)) return 'linklayer';
  if (flags & Flag.temporary) return 'random';
  // RFC 4862 5.5.3: autoconfiguration makes addresses that expire, from prefixes of 64 bits.
  return flags & (Flag.permanent | Flag.noDad) || prefixLength !== 64 ? 'manual' : 'linklayer';
}

function statusOf({ flags = 0 }: Address) {
  if (flags & Flag.dadFailed) return 'duplicate';
  if (flags & Flag.optimistic) return 'optimistic';
  if (flags & Flag.tentative) return 'tentative';
  return flags & Flag.deprecated ? 'deprecated' : 'preferred';
}
