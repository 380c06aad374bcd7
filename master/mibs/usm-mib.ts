import { SnmpError } from '../../sdk/smi/error-status.js';
import { compareOids, isWithin, type Oid, parseOid } from '../../sdk/smi/oid.js';
import { type Principal, SecurityModel } from '../access/principal.js';
import type { RowTable } from '../datastore/row-table.js';
import type { UserRow } from '../datastore/rows.js';
import { NO_AUTH } from '../security/usm/auth-protocols.js';
import { changedSecrets, hasSoundSecrets } from '../security/usm/user-changes.js';
import { serveSpinLock } from './spin-lock.js';
import { adminName, type MibHost, serveStoredTable } from './stored-table.js';

// RFC 3414 5. The statistics are in engine-mibs.ts.

export const USM_MIB = '1.3.6.1.6.3.15';
const USER_TABLE = `${USM_MIB}.1.2.2`;
const USER_ENTRY = parseOid(`${USER_TABLE}.1`);
const OWN_AUTH_KEY_CHANGE = 7;
const OWN_PRIV_KEY_CHANGE = 10;
const NO_BYTES = new Uint8Array();

const optional = { writable: true, optional: true } as const;
const keyChange = (id: number) => ({ id, type: 'OctetString', ...optional, readsAs: NO_BYTES }) as const;

export function serveUsmMib(host: MibHost, users: RowTable<UserRow>): void {
  const findActive = (pointer: string) => {
    const name = parseOid(pointer);
    return users.active().find((user) => isWithin(name, USER_ENTRY) && compareOids(indexIn(name), indexOf(user)) === 0);
  };

  serveSpinLock(host.mib, `${USM_MIB}.1.2.1`, 'usmUserSpinLock');
  serveStoredTable(host, USER_TABLE, users, {
    name: 'usmUserTable',
    index: [
      { name: 'engineId', type: 'OctetString', size: [5, 32] },
      { name: 'name', ...adminName(1) },
    ],
    columns: {
      securityName: { id: 3, type: 'SnmpAdminString' },
      cloneFrom: { id: 4, type: 'ObjectIdentifier', ...optional, readsAs: '0.0' },
      authProtocol: { id: 5, type: 'ObjectIdentifier', ...optional },
      authKeyChange: keyChange(6),
      ownAuthKeyChange: keyChange(OWN_AUTH_KEY_CHANGE),
      privProtocol: { id: 8, type: 'ObjectIdentifier', ...optional },
      privKeyChange: keyChange(9),
      ownPrivKeyChange: keyChange(OWN_PRIV_KEY_CHANGE),
      public: { id: 11, type: 'OctetString', size: [0, 32], writable: true, default: NO_BYTES },
    },
    isSound: (row) => row.securityName === row.name && hasSoundSecrets(row),
    revise({ engineId, name, public: shown, storage, status, unfinished }, before, changes) {
      const secrets = changedSecrets(before, changes, findActive);
      // The RFC also wants the keys changed first, but snmpusm makes a clone active and changes them afterwards.
      const lacksKeys = secrets.authProtocol !== NO_AUTH && !secrets.cloned;
      if (lacksKeys && status === 'active') throw new SnmpError('inconsistentValue', { blame: 'status' });
      return {
        engineId,
        name,
        securityName: name,
        ...secrets,
        public: shown,
        storage,
        status: lacksKeys ? 'notReady' : status,
        unfinished,
      };
    },
  });
}

/** RFC 3414 5: whatever its view, only the user itself may set its usmUserOwnAuthKeyChange and usmUserOwnPrivKeyChange. */
export function isAnothersOwnKey(name: Oid, principal: Principal, engineId: Uint8Array): boolean {
  const column = isWithin(name, USER_ENTRY) && name[USER_ENTRY.length];
  if (column !== OWN_AUTH_KEY_CHANGE && column !== OWN_PRIV_KEY_CHANGE) return false;
  return (
    principal.model !== SecurityModel.usm ||
    compareOids(indexIn(name), indexOf({ engineId, name: principal.name })) !== 0
  );
}

const indexIn = (cell: Oid) => cell.slice(USER_ENTRY.length + 1);

function indexOf({ engineId, name }: Pick<UserRow, 'engineId' | 'name'>): Oid {
  return [engineId, Buffer.from(name)].flatMap((bytes) => [bytes.length, ...bytes]);
}
