import { SnmpError } from '../../sdk/smi/error-status.js';
import type { Datastore } from '../datastore/datastore.js';
import { tagsIn } from '../datastore/transport-address.js';
import { adminName, type MibHost, serveStoredTable } from './stored-table.js';

export const COMMUNITY_MIB = '1.3.6.1.6.3.18';

/** RFC 3584 5.3 */
export function serveCommunityMib(host: MibHost, store: Datastore, engineId: Uint8Array): void {
  serveStoredTable(host, `${COMMUNITY_MIB}.1.1`, store.communities, {
    name: 'snmpCommunityTable',
    index: [{ name: 'index', ...adminName(1), implied: true }],
    columns: {
      // It is a password, so no view lets anyone read it.
      name: { id: 2, type: 'OctetString', size: [0, 255], writable: true, readsAs: '' },
      securityName: { id: 3, ...adminName(1), writable: true },
      contextEngineId: { id: 4, type: 'OctetString', size: [5, 32], writable: true, default: engineId },
      context: { id: 5, ...adminName(0), writable: true, default: '' },
      tag: { id: 6, type: 'SnmpAdminString', writable: true, default: '' },
    },
    revise(row) {
      if (row.name?.length === 0) throw new SnmpError('wrongLength', { blame: 'name' });
      return withOneTag(row);
    },
  });
}

/** RFC 3413 4.1, SnmpTagValue. */
export function withOneTag<Row extends { readonly tag: string }>(row: Row): Row {
  if (tagsIn(row.tag).length > 1) throw new SnmpError('wrongValue', { blame: 'tag' });
  return row;
}
