import type { Agent } from '../../sdk/index.js';
import { addressTypeOf, formatAddress, prefixOf } from './address-bytes.js';
import type { KernelFiles } from './kernel-files.js';
import type { Options } from './options.js';
import { Reading } from './reading.js';
import { MAX_ROUTES, type Route, readRoutes } from './routes.js';

const IP = '1.3.6.1.2.1.4';
const MAX_METRIC = 2 ** 31 - 1;
const TYPES = { reject: 2, local: 3, remote: 4, blackhole: 5 } as const;
/** The route files do not tell who made a route, so as in snmpd all are `local`. */
const PROTOCOL = 2;
const ACTIVE = 1;
/** The last, so that a script or a routing daemon can register any of these too, and is the one that answers. */
const PRIORITY = 255;

const fixed = (id: number, value: number) => ({ id, type: 'Integer32', readsAs: value }) as const;
const noInfo = (id: number) => ({ id, type: 'ObjectIdentifier', readsAs: '0.0' }) as const;
const metricsFrom = (id: number) =>
  ({
    metric: { id, type: 'Integer32' },
    metric2: fixed(id + 1, -1),
    metric3: fixed(id + 2, -1),
    metric4: fixed(id + 3, -1),
    metric5: fixed(id + 4, -1),
  }) as const;

/** ipRouteTable (RFC 1213), and ipCidrRouteTable and inetCidrRouteTable (RFC 4292). */
export function serveRoutes(agent: Agent<Options>, files: KernelFiles): void {
  let hasWarned = false;
  async function load(family: 'ipv4' | 'ipv6') {
    const { routes, isCut } = await readRoutes(files, family);
    if (isCut && !hasWarned) agent.log.warn(`only the first ${MAX_ROUTES} routes of each family are served`);
    hasWarned ||= isCut;
    return routes.map(rowOf);
  }
  const ipv4 = new Reading(() => load('ipv4'));
  const all = new Reading(async () =>
    firstOfEach(
      [...(await ipv4.use((rows) => rows)), ...(await load('ipv6'))],
      (row) => `${row.destination}/${row.prefixLength} ${row.policy} ${row.nextHop}`,
    ),
  );

  agent.table(`${IP}.21`, {
    name: 'ipRouteTable',
    priority: PRIORITY,
    index: [{ name: 'destination', type: 'IpAddress' }],
    columns: {
      destination: { id: 1, type: 'IpAddress' },
      ifIndex: { id: 2, type: 'Integer32' },
      hops: { id: 3, type: 'Integer32' },
      nextHop: { id: 7, type: 'IpAddress' },
      directness: { id: 8, type: 'Integer32', enum: { direct: 3, indirect: 4 } },
      protocol: fixed(9, PROTOCOL),
      mask: { id: 11, type: 'IpAddress' },
      info: noInfo(13),
    },
    rows: () => ipv4.use((rows) => firstOfEach(rows, (row) => row.destination)),
  });

  agent.table(`${IP}.24.4`, {
    name: 'ipCidrRouteTable',
    priority: PRIORITY,
    index: [
      { name: 'destination', type: 'IpAddress' },
      { name: 'mask', type: 'IpAddress' },
      { name: 'tos', type: 'Integer32' },
      { name: 'nextHop', type: 'IpAddress' },
    ],
    columns: {
      destination: { id: 1, type: 'IpAddress' },
      mask: { id: 2, type: 'IpAddress' },
      tos: { id: 3, type: 'Integer32' },
      nextHop: { id: 4, type: 'IpAddress' },
      ifIndex: { id: 5, type: 'Integer32' },
      olderType: { id: 6, type: 'Integer32', enum: TYPES },
      protocol: fixed(7, PROTOCOL),
      info: noInfo(9),
      nextHopAs: fixed(10, 0),
      ...metricsFrom(11),
      status: fixed(16, ACTIVE),
    },
    rows: () => ipv4.use((rows) => firstOfEach(rows, (row) => `${row.destination}/${row.mask} ${row.nextHop}`)),
  });

  agent.scalar(`${IP}.24.6`, {
    name: 'inetCidrRouteNumber',
    priority: PRIORITY,
    type: 'Gauge32',
    get: () => all.use(({ length }) => length),
  });
  agent.table(`${IP}.24.7`, {
    name: 'inetCidrRouteTable',
    priority: PRIORITY,
    index: [
      { name: 'destinationType', type: 'InetAddressType' },
      { name: 'destination', type: 'InetAddress' },
      { name: 'prefixLength', type: 'Unsigned32' },
      { name: 'policy', type: 'ObjectIdentifier' },
      { name: 'nextHopType', type: 'InetAddressType' },
      { name: 'nextHop', type: 'InetAddress' },
    ],
    columns: {
      ifIndex: { id: 7, type: 'Integer32' },
      type: { id: 8, type: 'Integer32', enum: TYPES },
      protocol: fixed(9, PROTOCOL),
      age: { id: 10, type: 'Gauge32', readsAs: 0 },
      nextHopAs: { id: 11, type: 'Unsigned32', readsAs: 0 },
      ...metricsFrom(12),
      status: fixed(17, ACTIVE),
    },
    rows: () => all.use((rows) => rows),
  });
}

function rowOf({ destination, prefixLength, nextHop, ifIndex, type, metric }: Route) {
  const family = addressTypeOf(destination);
  const isRemote = type === 'remote';
  return {
    destinationType: family,
    destination: formatAddress(destination),
    prefixLength,
    mask: formatAddress(prefixOf([255, 255, 255, 255], prefixLength)),
    tos: 0,
    // It keeps apart routes that differ only in their interface, as those with a link-local next hop may.
    policy: isRemote && family === 'ipv4' ? '0.0' : `0.0.${ifIndex}`,
    nextHopType: family,
    nextHop: formatAddress(nextHop),
    ifIndex,
    type,
    olderType: type === 'blackhole' ? 'reject' : type,
    directness: isRemote ? 'indirect' : 'direct',
    hops: Number(isRemote),
    metric: Math.min(metric, MAX_METRIC),
  } as const;
}

function firstOfEach<Row>(rows: readonly Row[], indexOf: (row: Row) => string): Row[] {
  const seen = new Set<string>();
  return rows.filter((row) => seen.size < seen.add(indexOf(row)).size);
}
