import type { State } from '../state/state.js';
import { type Configured, RowTable, type StoredRow } from './row-table.js';
import type {
  AddressRow,
  CommunityRow,
  FamilyRow,
  FilterRow,
  MemberRow,
  NotifyRow,
  ParamsRow,
  ProfileRow,
  ProxyRow,
  RuleRow,
  UserRow,
} from './rows.js';

export type Datastore = ReturnType<typeof createDatastore>;

/**
 * The Local Configuration Datastore of RFC 3411: the tables that security, access control and the applications work
 * from, which the configuration file and managers both fill. Each is a section of the state, under its name in the MIB.
 */
export function createDatastore(state: State) {
  function table<Row extends StoredRow>(name: string, keyOf: (row: Configured<Row>) => unknown[]): RowTable<Row> {
    // If the disk fails here, the row expires again after the next start.
    const rows = new RowTable<Row>(keyOf, () => void state.save().catch(() => {}));
    const restore = (stored: unknown = []) => {
      for (const row of stored as Row[]) {
        if (row.storage !== 'nonVolatile' || keyOf(row).includes(undefined)) throw new RangeError();
        rows.put(row);
      }
    };
    state.section(name, restore, () => rows.durable());
    return rows;
  }

  return {
    users: table<UserRow>('usmUserTable', (row) => [row.engineId, row.name]),
    members: table<MemberRow>('vacmSecurityToGroupTable', (row) => [row.model, row.securityName]),
    rules: table<RuleRow>('vacmAccessTable', (row) => [row.group, row.context, row.model, row.level]),
    families: table<FamilyRow>('vacmViewTreeFamilyTable', (row) => [row.view, row.subtree]),
    communities: table<CommunityRow>('snmpCommunityTable', (row) => [row.index]),
    addresses: table<AddressRow>('snmpTargetAddrTable', (row) => [row.name]),
    params: table<ParamsRow>('snmpTargetParamsTable', (row) => [row.name]),
    notifies: table<NotifyRow>('snmpNotifyTable', (row) => [row.name]),
    profiles: table<ProfileRow>('snmpNotifyFilterProfileTable', (row) => [row.params]),
    filters: table<FilterRow>('snmpNotifyFilterTable', (row) => [row.profile, row.subtree]),
    proxies: table<ProxyRow>('snmpProxyTable', (row) => [row.name]),
  };
}
