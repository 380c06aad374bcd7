import type { Agent } from '../../sdk/index.js';
import { type Counters, low32, parseListedCounters } from './counters.js';
import type { KernelFiles } from './kernel-files.js';
import type { Options } from './options.js';
import { Pace } from './pace.js';
import { MIN_AGE_MS, Reading } from './reading.js';
import { BEFORE_START, Sightings } from './sightings.js';

type Lookup = (name: string) => bigint | undefined;

interface Statistic {
  readonly name: string;
  readonly id: number;
  /** Whether the next column is the same in 64 bits. */
  readonly hc?: true;
  /** By default, the kernel's counter of the same name. */
  readonly read?: (get: Lookup) => bigint | undefined;
}

const add = (a: bigint | undefined, b: bigint | undefined) => (a === undefined ? b : a + (b ?? 0n));
const forwarded = (get: Lookup) => get('OutForwDatagrams') ?? get('ForwDatagrams');

// Nothing is derived by subtraction, which could make a counter go down.
const STATISTICS: readonly Statistic[] = [
  { id: 3, name: 'InReceives', hc: true },
  { id: 5, name: 'InOctets', hc: true },
  { id: 7, name: 'InHdrErrors' },
  { id: 8, name: 'InNoRoutes' },
  { id: 9, name: 'InAddrErrors' },
  { id: 10, name: 'InUnknownProtos' },
  { id: 11, name: 'InTruncatedPkts' },
  { id: 12, name: 'InForwDatagrams', hc: true, read: (get) => add(forwarded(get), get('InNoRoutes')) },
  { id: 14, name: 'ReasmReqds' },
  { id: 15, name: 'ReasmOKs' },
  { id: 16, name: 'ReasmFails' },
  { id: 17, name: 'InDiscards' },
  { id: 18, name: 'InDelivers', hc: true },
  { id: 20, name: 'OutRequests', hc: true },
  { id: 22, name: 'OutNoRoutes' },
  { id: 23, name: 'OutForwDatagrams', hc: true, read: forwarded },
  { id: 25, name: 'OutDiscards' },
  { id: 26, name: 'OutFragReqds', read: (get) => add(get('FragOKs'), get('FragFails')) },
  { id: 27, name: 'OutFragOKs', read: (get) => get('FragOKs') },
  { id: 28, name: 'OutFragFails', read: (get) => get('FragFails') },
  { id: 29, name: 'OutFragCreates', read: (get) => get('FragCreates') },
  // A kernel without OutTransmits counts its OutRequests as they leave.
  { id: 30, name: 'OutTransmits', hc: true, read: (get) => get('OutTransmits') ?? get('OutRequests') },
  { id: 32, name: 'OutOctets', hc: true },
  { id: 34, name: 'InMcastPkts', hc: true },
  { id: 36, name: 'InMcastOctets', hc: true },
  { id: 38, name: 'OutMcastPkts', hc: true },
  { id: 40, name: 'OutMcastOctets', hc: true },
  { id: 42, name: 'InBcastPkts', hc: true },
  { id: 44, name: 'OutBcastPkts', hc: true },
];
const OF_INTERFACES = STATISTICS.filter(({ name }) => name !== 'OutNoRoutes');

export const IP_VERSION = { name: 'version', type: 'Integer32', enum: { ipv4: 1, ipv6: 2 } } as const;

/** ipSystemStatsTable and ipIfStatsTable (RFC 4293). Linux counts by interface for IPv6 only. */
export function serveIpStatistics(agent: Agent<Options>, files: KernelFiles, counters: Reading<Counters>): void {
  agent.table('1.3.6.1.2.1.4.31.1', {
    name: 'ipSystemStatsTable',
    index: [IP_VERSION],
    columns: columnsOf(STATISTICS),
    maxAge: 0,
    rows: () => counters.use(systemRows),
  });

  // An interface that is made again under its old ifIndex starts at zero.
  const sightings = new Sightings<InterfaceCounts>(
    ({ ifIndex }) => ifIndex,
    (before, after) => after.counts.some((count = 0n, at) => count < (before.counts[at] ?? 0n)),
  );
  const interfaces = new Reading(async () => sightings.update(await readInterfaces(files)));
  agent.scalar('1.3.6.1.2.1.4.31.2', {
    name: 'ipIfStatsTableLastChange',
    type: 'TimeStamp',
    get: () => interfaces.use(() => sightings.lastChange),
  });
  agent.table('1.3.6.1.2.1.4.31.3', {
    name: 'ipIfStatsTable',
    index: [IP_VERSION, { name: 'ifIndex', type: 'Integer32' }],
    columns: columnsOf(OF_INTERFACES),
    rows: () =>
      interfaces.use((seen) =>
        seen.map(({ row, changed }) => new Row('ipv6', row.counts, changed, interfaces.maxAge, row.ifIndex)),
      ),
  });
}

type Counts = readonly (bigint | undefined)[];

interface InterfaceCounts {
  readonly ifIndex: number;
  readonly counts: Counts;
}

/** Its counter columns are getters, so that 10,000 interfaces need not have 45 fields each. */
class Row {
  constructor(
    readonly version: 'ipv4' | 'ipv6',
    readonly counts: Counts,
    readonly discontinuityTime: Date,
    readonly refreshRate: number,
    readonly ifIndex = 0,
  ) {}

  static {
    for (const [at, { name }] of STATISTICS.entries()) {
      const define = (field: string, read: (count: bigint | undefined) => unknown) =>
        Object.defineProperty(Row.prototype, field, {
          get(this: Row) {
            return read(this.counts[at]);
          },
        });
      define(name, low32);
      define(`HC${name}`, (count) => count);
    }
  }
}

function columnsOf(statistics: readonly Statistic[]) {
  const counters = statistics.flatMap(({ id, name, hc }) => [
    [name, { id, type: 'Counter32' }],
    ...(hc ? [[`HC${name}`, { id: id + 1, type: 'Counter64' }]] : []),
  ]);
  return {
    ...(Object.fromEntries(counters) as object),
    discontinuityTime: { id: 46, type: 'TimeStamp' },
    refreshRate: { id: 47, type: 'Unsigned32' },
  } as const;
}

function countsOf(get: Lookup): Counts {
  return STATISTICS.map(({ name, read }) => (read ? read(get) : get(name)));
}

function systemRows(all: Counters): Row[] {
  const versions = [
    ['ipv4', (name: string) => all.get(`Ip${name}`) ?? all.get(`IpExt${name}`)],
    ['ipv6', (name: string) => all.get(`Ip6${name}`)],
  ] as const;
  return versions
    .filter(([, get]) => get('InReceives') !== undefined)
    .map(([version, get]) => new Row(version, countsOf(get), BEFORE_START, MIN_AGE_MS));
}

async function readInterfaces(files: KernelFiles): Promise<InterfaceCounts[]> {
  const interfaces: InterfaceCounts[] = [];
  const pace = new Pace();
  for (const name of files.list('proc/net/dev_snmp6')) {
    const own = new Map(parseListedCounters(files.text(`proc/net/dev_snmp6/${name}`)));
    const ifIndex = Number(own.get('ifIndex'));
    if (ifIndex) interfaces.push({ ifIndex, counts: countsOf((counter) => own.get(`Ip6${counter}`)) });
    if (pace.isDue) await pace.rest();
  }
  return interfaces;
}
