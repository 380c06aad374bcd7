import { SnmpError } from '../../sdk/smi/error-status.js';
import { SecurityLevel, SecurityModel } from '../access/principal.js';
import type { Datastore } from '../datastore/datastore.js';
import type { AddressRow, ParamsRow } from '../datastore/rows.js';
import { DOMAINS, tagsIn } from '../datastore/transport-address.js';
import { SNMP_V1, SNMP_V2C } from '../message/community-model.js';
import { MIN_MESSAGE_SIZE, SNMP_V3 } from '../message/v3-message.js';
import { COMMUNITY_MIB } from './community-mib.js';
import { serveSpinLock } from './spin-lock.js';
import { adminName, type MibHost, serveStoredTable } from './stored-table.js';

export const TARGET_MIB = '1.3.6.1.6.3.12';
const MAX_INTEGER = 2 ** 31 - 1;
const MODELS: Readonly<Record<number, number>> = {
  [SNMP_V1]: SecurityModel.v1,
  [SNMP_V2C]: SecurityModel.v2c,
  [SNMP_V3]: SecurityModel.usm,
};

/** RFC 3413 4.1. Its two counters are in engine-mibs.ts. */
export function serveTargetMib(host: MibHost, store: Datastore): void {
  serveSpinLock(host.mib, `${TARGET_MIB}.1.1`, 'snmpTargetSpinLock');
  serveAddresses(host, store);
  serveStoredTable(host, `${TARGET_MIB}.1.3`, store.params, {
    name: 'snmpTargetParamsTable',
    index: [{ name: 'name', ...adminName(1), implied: true }],
    columns: {
      version: { id: 2, type: 'Integer32', range: [0, MAX_INTEGER], writable: 'whileInactive' },
      model: { id: 3, type: 'Integer32', range: [1, MAX_INTEGER], writable: 'whileInactive' },
      securityName: { id: 4, type: 'SnmpAdminString', writable: 'whileInactive' },
      level: { id: 5, type: 'Integer32', range: [1, 3], writable: 'whileInactive' },
    },
    revise: checkedParams,
  });
}

function checkedParams(row: ParamsRow): ParamsRow {
  const { version, model, level, status } = row;
  if (version !== undefined && MODELS[version] === undefined)
    throw new SnmpError('inconsistentValue', { blame: 'version' });
  if (status !== 'active') return row;
  if (model !== MODELS[version]) throw new SnmpError('inconsistentValue', { blame: 'model' });
  if (version !== SNMP_V3 && level !== SecurityLevel.noAuthNoPriv)
    throw new SnmpError('inconsistentValue', { blame: 'level' });
  return row;
}

/** With its extension from RFC 3584. */
function serveAddresses(host: MibHost, store: Datastore): void {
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
