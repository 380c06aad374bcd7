import type { Datastore } from '../datastore/datastore.js';
import { withOneTag } from './community-mib.js';
import { adminName, type MibHost, serveStoredTable } from './stored-table.js';

export const NOTIFICATION_MIB = '1.3.6.1.6.3.13';

/** RFC 3413 4.2 */
export function serveNotificationMib(host: MibHost, store: Datastore): void {
  serveStoredTable(host, `${NOTIFICATION_MIB}.1.1`, store.notifies, {
    name: 'snmpNotifyTable',
    index: [{ name: 'name', ...adminName(1), implied: true }],
    columns: {
      tag: { id: 2, type: 'SnmpAdminString', writable: true, default: '' },
      type: { id: 3, type: 'Integer32', enum: { trap: 1, inform: 2 }, writable: true, default: 'trap' },
    },
    revise: withOneTag,
  });

  serveStoredTable(host, `${NOTIFICATION_MIB}.1.2`, store.profiles, {
    name: 'snmpNotifyFilterProfileTable',
    index: [{ name: 'params', ...adminName(1), implied: true }],
    columns: { profile: { id: 1, ...adminName(1), writable: true } },
  });

  serveStoredTable(host, `${NOTIFICATION_MIB}.1.3`, store.filters, {
    name: 'snmpNotifyFilterTable',
    index: [
      { name: 'profile', ...adminName(1) },
      { name: 'subtree', type: 'ObjectIdentifier', implied: true },
    ],
    columns: {
      mask: { id: 2, type: 'OctetString', size: [0, 16], writable: true, default: '' },
      type: { id: 3, type: 'Integer32', enum: { included: 1, excluded: 2 }, writable: true, default: 'included' },
    },
  });
}
