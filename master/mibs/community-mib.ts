import { SnmpError } from '../../sdk/smi/error-status.js';
import type { Datastore } from '../datastore/datastore.js';
import type { AddressRow } from '../datastore/rows.js';
import { DOMAINS, tagsIn } from '../datastore/transport-address.js';
import { MIN_MESSAGE_SIZE } from '../message/v3-message.js';
import { serveSpinLock } from './spin-lock.js';
import { adminName, type MibHost, serveStoredTable } from './stored-table.js';

export const COMMUNITY_MIB = '1.3.6.1.6.3.18';
export const TARGET_MIB = '1.3.6.1.6.3.12';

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
      if (tagsIn(row.tag).length > 1) throw new SnmpError('wrongValue', { blame: 'tag' });
      return row;
    },
  });
}

/** The table of RFC 3413 4.1 that a community's transport tag points into, with its extension from RFC 3584. */
export function serveTargetAddresses(host: MibHost, store: Datastore): void {
  serveSpinLock(host.mib, `${TARGET_MIB}.1.1`, 'snmpTargetSpinLock');
  serveStoredTable(host, `${TARGET_MIB}.1.2`, store.addresses, {
    name: 'snmpTargetAddrTable',
    index: [{ name: 'name', ...adminName(1), implied: true }],
    columns: {
      domain: { id: 2, type: 'ObjectIdentifier', writable: 'whileInactive' },
      address: { id: 3, type: 'OctetString', size: [1, 255], writable: 'whileInactive' },
      timeout: { id: 4, type: 'TimeInterval', writable: true, default: 1500 },
      retries: { id: 5, type: 'Integer32', range: [0, 255], writable: true, default: 3 },
      tags: { id: 6, type: 'SnmpAdminString', writable: true, default: '' },
      params: { id: 7, ...adminName(1), writable: true },
    },
    initial: { mask: new Uint8Array(), maxMessageSize: MIN_MESSAGE_SIZE },
    revise: checkedAddress,
    augmentation: {
      oid: `${COMMUNITY_MIB}.1.2`,
      name: 'snmpTargetAddrExtTable',
      columns: {
        mask: { id: 1, type: 'OctetString', size: [0, 255], writable: true },
        maxMessageSize: {
          id: 2,
          type: 'Integer32',
          range: [
            [0, 0],
            [MIN_MESSAGE_SIZE, 2 ** 31 - 1],
          ],
          writable: true,
        },
      },
    },
  });
}

function checkedAddress(row: AddressRow): AddressRow {
  const domain = DOMAINS.get(row.domain);
  if (row.domain !== undefined && !domain) throw new SnmpError('wrongValue', { blame: 'domain' });
  if (tagsIn(row.tags).includes('')) throw new SnmpError('wrongValue', { blame: 'tags' });
  if (row.status !== 'active' || !domain) return row;
  if (row.address.length !== domain.bytes + 2) throw new SnmpError('inconsistentValue', { blame: 'address' });
  if (row.mask.length > 0 && row.mask.length !== row.address.length)
    throw new SnmpError('inconsistentValue', { blame: 'mask' });
  return row;
}
