import type { Datastore } from '../datastore/datastore.js';
import { serveSpinLock } from './spin-lock.js';
import { adminName, type MibHost, serveStoredTable } from './stored-table.js';

export const VACM_MIB = '1.3.6.1.6.3.16';
const OBJECTS = `${VACM_MIB}.1`;
const MAX_MODEL = 2 ** 31 - 1;

const viewName = (id: number) => ({ id, ...adminName(0), writable: true, default: '' }) as const;

/** RFC 3415 4 */
export function serveVacmMib(host: MibHost, store: Datastore, contexts: () => Iterable<string>): void {
  host.mib.table(`${OBJECTS}.1`, {
    name: 'vacmContextTable',
    index: [{ name: 'context', ...adminName(0) }],
    columns: { context: { id: 1, ...adminName(0) } },
    rows: () => Array.from(contexts(), (context) => ({ context })),
    maxAge: 0,
  });

  serveStoredTable(host, `${OBJECTS}.2`, store.members, {
    name: 'vacmSecurityToGroupTable',
    index: [
      { name: 'model', type: 'Integer32', range: [1, MAX_MODEL] },
      { name: 'securityName', ...adminName(1) },
    ],
    columns: { group: { id: 3, ...adminName(1), writable: true } },
  });

  serveStoredTable(host, `${OBJECTS}.4`, store.rules, {
    name: 'vacmAccessTable',
    index: [
      { name: 'group', ...adminName(1) },
      { name: 'context', ...adminName(0) },
      { name: 'model', type: 'Integer32', range: [0, MAX_MODEL] },
      { name: 'level', type: 'Integer32', range: [1, 3] },
    ],
    columns: {
      match: { id: 4, type: 'Integer32', enum: { exact: 1, prefix: 2 }, writable: true, default: 'exact' },
      read: viewName(5),
      write: viewName(6),
      notify: viewName(7),
    },
  });

  serveSpinLock(host.mib, `${OBJECTS}.5.1`, 'vacmViewSpinLock');
  serveStoredTable(host, `${OBJECTS}.5.2`, store.families, {
    name: 'vacmViewTreeFamilyTable',
    index: [
      { name: 'view', ...adminName(1) },
      { name: 'subtree', type: 'ObjectIdentifier' },
    ],
    columns: {
      mask: { id: 3, type: 'OctetString', size: [0, 16], writable: true, default: '' },
      type: { id: 4, type: 'Integer32', enum: { included: 1, excluded: 2 }, writable: true, default: 'included' },
    },
  });
}
