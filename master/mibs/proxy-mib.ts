import type { Datastore } from '../datastore/datastore.js';
import { withOneTag } from './community-mib.js';
import { adminName, type MibHost, serveStoredTable } from './stored-table.js';

export const PROXY_MIB = '1.3.6.1.6.3.14';

const text = (id: number) => ({ id, type: 'SnmpAdminString', writable: 'whileInactive' }) as const;

/** RFC 3413 4.3. A row uses only one of its last two columns, so neither has to be given. */
export function serveProxyMib(host: MibHost, store: Datastore): void {
  serveStoredTable(host, `${PROXY_MIB}.1.2`, store.proxies, {
    name: 'snmpProxyTable',
    index: [{ name: 'name', ...adminName(1), implied: true }],
    columns: {
      type: { id: 2, type: 'Integer32', enum: { read: 1, write: 2, trap: 3, inform: 4 }, writable: 'whileInactive' },
      contextEngineId: { id: 3, type: 'OctetString', size: [5, 32], writable: 'whileInactive' },
      context: { ...text(4), default: '' },
      paramsIn: text(5),
      target: { ...text(6), default: '' },
      tag: { ...text(7), default: '' },
    },
    revise: withOneTag,
  });
}
