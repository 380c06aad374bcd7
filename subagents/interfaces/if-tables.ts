import { type Agent, type Call, SnmpError } from '../../sdk/index.js';
import type { Totals } from './counters.js';
import type { Link } from './link.js';
import type { Options } from './options.js';
import { Row, type RowSources } from './row.js';
import type { Writer } from './writer.js';

export const IF_TABLE = '1.3.6.1.2.1.2.2';
const IF_X_TABLE = '1.3.6.1.2.1.31.1.1';

interface Settings {
  ifAlias?: string;
  ifLinkUpDownTrapEnable?: 'enabled' | 'disabled';
}
type Change = { action: 'update'; row: Row; changes: Settings; before: Settings } | { action: 'create' | 'destroy' };

/** A column's number, and the total that it shows if Linux keeps one. */
type Counter = readonly [id: number, total?: keyof Totals];

const COUNTERS: Record<string, Counter> = {
  ifInOctets: [10, 'inOctets'],
  ifInUcastPkts: [11, 'inUnicast'],
  ifInNUcastPkts: [12, 'inMulticast'],
  ifInDiscards: [13, 'inDiscards'],
  ifInErrors: [14, 'inErrors'],
  ifInUnknownProtos: [15],
  ifOutOctets: [16, 'outOctets'],
  ifOutUcastPkts: [17, 'outPackets'],
  ifOutNUcastPkts: [18],
  ifOutDiscards: [19, 'outDiscards'],
  ifOutErrors: [20, 'outErrors'],
};
const X_COUNTERS: Record<string, Counter> = {
  ifInMulticastPkts: [2, 'inMulticast'],
  ifInBroadcastPkts: [3],
  ifOutMulticastPkts: [4],
  ifOutBroadcastPkts: [5],
};
const HC_COUNTERS: Record<string, Counter> = {
  ifHCInOctets: [6, 'inOctets'],
  ifHCInUcastPkts: [7, 'inUnicast'],
  ifHCInMulticastPkts: [8, 'inMulticast'],
  ifHCInBroadcastPkts: [9],
  ifHCOutOctets: [10, 'outOctets'],
  ifHCOutUcastPkts: [11, 'outPackets'],
  ifHCOutMulticastPkts: [12],
  ifHCOutBroadcastPkts: [13],
};

/** Has a getter for each counter column. */
class CountedRow extends Row {}
for (const [name, [, total]] of Object.entries({ ...COUNTERS, ...X_COUNTERS, ...HC_COUNTERS })) {
  Object.defineProperty(CountedRow.prototype, name, {
    get(this: Row) {
      const count = this.count(total);
      return count === undefined || name in HC_COUNTERS ? count : Number(BigInt.asUintN(32, count));
    },
  });
}

function columnsOf(counters: Record<string, Counter>, type: 'Counter32' | 'Counter64'): object {
  return Object.fromEntries(Object.entries(counters).map(([name, [id]]) => [name, { id, type }]));
}

/** Without a writer the tables are read-only. */
export function serveIfTables(
  agent: Agent<Options>,
  linksFrom: (index: number) => Iterable<Link>,
  sources: RowSources,
  writer: Writer | undefined,
): void {
  // The writers' types follow from the columns that can be writable at all.
  const writable = (writer !== undefined) as true;
  const status = { type: 'Integer32', enum: { up: 1, down: 2 } } as const;
  const index = [{ name: 'ifIndex', type: 'Integer32', range: [1, 2 ** 31 - 1] }] as const;
  function* cursor({ ifIndex = 0 }: { ifIndex?: number }): Generator<Row> {
    for (const link of linksFrom(ifIndex)) yield new CountedRow(link, sources);
  }

  agent.table(IF_TABLE, {
    name: 'ifTable',
    index,
    columns: {
      ifIndex: { id: 1, type: 'Integer32' },
      ifDescr: { id: 2, type: 'DisplayString' },
      ifType: { id: 3, type: 'Integer32' },
      ifMtu: { id: 4, type: 'Integer32' },
      ifSpeed: { id: 5, type: 'Gauge32' },
      ifPhysAddress: { id: 6, type: 'PhysAddress' },
      ifAdminStatus: { id: 7, ...status, writable },
      ifOperStatus: { id: 8, ...status },
      ifLastChange: { id: 9, type: 'TimeStamp' },
      ...columnsOf(COUNTERS, 'Counter32'),
      ifOutQLen: { id: 21, type: 'Gauge32' },
      ifSpecific: { id: 22, type: 'ObjectIdentifier' },
    },
    cursor,
    set:
      writer &&
      (({ link }: Row, { ifAdminStatus }: { ifAdminStatus?: 'up' | 'down' }, { signal }: Call) =>
        ifAdminStatus && writer.setStatus(link, ifAdminStatus, signal)),
  });

  agent.table(IF_X_TABLE, {
    name: 'ifXTable',
    index,
    columns: {
      ifName: { id: 1, type: 'DisplayString' },
      ...columnsOf(X_COUNTERS, 'Counter32'),
      ...columnsOf(HC_COUNTERS, 'Counter64'),
      ifLinkUpDownTrapEnable: { id: 14, type: 'Integer32', enum: { enabled: 1, disabled: 2 }, writable },
      ifHighSpeed: { id: 15, type: 'Gauge32' },
      ifPromiscuousMode: { id: 16, type: 'TruthValue' },
      ifConnectorPresent: { id: 17, type: 'TruthValue' },
      ifAlias: { id: 18, type: 'DisplayString', size: [0, 64], writable },
      ifCounterDiscontinuityTime: { id: 19, type: 'TimeStamp' },
    },
    cursor,
    test:
      writer &&
      ((change: Change) => change.action === 'update' && checkSettings(change.changes, sources.notifications)),
    set:
      writer &&
      (({ link }: Row, { ifAlias, ifLinkUpDownTrapEnable }: Settings) => {
        if (ifAlias !== undefined) writer.setAlias(link, ifAlias);
        if (ifLinkUpDownTrapEnable) link.trapEnable = ifLinkUpDownTrapEnable === 'enabled';
      }),
    undo:
      writer &&
      ((change: Change) => {
        if (change.action !== 'update') return;
        const { row, changes, before } = change;
        if (changes.ifLinkUpDownTrapEnable) row.link.trapEnable = before.ifLinkUpDownTrapEnable === 'enabled';
        if (changes.ifAlias !== undefined) writer.restoreAlias(row.link);
      }),
  });
}

function checkSettings(changes: Settings, notifications: boolean): void {
  if (/\p{Cc}/u.test(changes.ifAlias ?? '')) throw new SnmpError('wrongValue', { blame: 'ifAlias' });
  if (changes.ifLinkUpDownTrapEnable === 'enabled' && !notifications) {
    throw new SnmpError('inconsistentValue', { blame: 'ifLinkUpDownTrapEnable' });
  }
}
