import { SnmpError } from '../../../sdk/smi/error-status.js';
import type { UserRow } from '../../datastore/rows.js';
import { AUTH_PROTOCOLS, NO_AUTH } from './auth-protocols.js';
import { changedKey } from './keys.js';
import { NO_PRIV, PRIV_PROTOCOLS } from './priv-protocols.js';
import { keysOf } from './usm.js';

/** The columns of usmUserTable that act on a user's secrets. */
export interface SecretChanges {
  readonly cloneFrom?: string;
  readonly authProtocol?: string;
  readonly privProtocol?: string;
  readonly authKeyChange?: Uint8Array;
  readonly ownAuthKeyChange?: Uint8Array;
  readonly privKeyChange?: Uint8Array;
  readonly ownPrivKeyChange?: Uint8Array;
}

type Secrets = Pick<UserRow, 'authProtocol' | 'authKey' | 'privProtocol' | 'privKey' | 'cloned'>;

const NO_KEY = new Uint8Array();
const NO_SECRETS: Secrets = {
  authProtocol: NO_AUTH,
  authKey: NO_KEY,
  privProtocol: NO_PRIV,
  privKey: NO_KEY,
  cloned: false,
};

/**
 * A user's secrets after a set, by the rules of RFC 3414 5. `before` is absent for a new row, and `findActive`
 * follows a RowPointer. Throws an SnmpError.
 */
export function changedSecrets(
  before: UserRow | undefined,
  changes: SecretChanges,
  findActive: (pointer: string) => UserRow | undefined,
): Secrets {
  let secrets: Secrets = before ?? NO_SECRETS;
  if (changes.cloneFrom !== undefined && !secrets.cloned) {
    const template = findActive(changes.cloneFrom);
    if (!template) throw new SnmpError('inconsistentName', { blame: 'cloneFrom' });
    secrets = { ...template, cloned: true };
  }
  const { authProtocol, authKey, privProtocol, privKey, cloned } = withKeys(
    withProtocols(secrets, changes, !before),
    changes,
    before,
  );
  return { authProtocol, authKey, privProtocol, privKey, cloned };
}

/** Whether its protocols are known, and the keys that it has been given have their sizes. */
export function hasSoundSecrets(secrets: Secrets): boolean {
  const { auth, priv } = keysOf(secrets);
  const fits = (key: unknown, bytes = 0) => key instanceof Uint8Array && key.length === (secrets.cloned ? bytes : 0);
  return (
    (auth?.protocol.oid ?? NO_AUTH) === secrets.authProtocol &&
    (priv?.protocol.oid ?? NO_PRIV) === secrets.privProtocol &&
    fits(secrets.authKey, auth?.protocol.keyBytes) &&
    fits(secrets.privKey, priv?.protocol.keyBytes)
  );
}

/** A protocol comes only by cloning, and can then only be taken away. */
function withProtocols(secrets: Secrets, changes: SecretChanges, isNew: boolean): Secrets {
  const choose = (column: 'authProtocol' | 'privProtocol', none: string, known: readonly { oid: string }[]) => {
    const wanted = changes[column] ?? secrets[column];
    if (wanted === none || wanted === secrets[column]) return wanted;
    const isKnown = known.some(({ oid }) => oid === wanted);
    if (!isNew || !isKnown) throw new SnmpError(isNew ? 'wrongValue' : 'inconsistentValue', { blame: column });
    // Cloning overwrites it, but until then it keeps the row from becoming active with no secrets.
    return secrets.cloned ? secrets[column] : wanted;
  };
  const authProtocol = choose('authProtocol', NO_AUTH, AUTH_PROTOCOLS);
  const privProtocol = choose('privProtocol', NO_PRIV, PRIV_PROTOCOLS);
  if (authProtocol === NO_AUTH && privProtocol !== NO_PRIV) {
    throw new SnmpError('inconsistentValue', { blame: changes.authProtocol ? 'authProtocol' : 'privProtocol' });
  }
  const [authKey, privKey] = [
    authProtocol === NO_AUTH ? NO_KEY : secrets.authKey,
    privProtocol === NO_PRIV ? NO_KEY : secrets.privKey,
  ];
  return { ...secrets, authProtocol, authKey, privProtocol, privKey };
}

const KEY_COLUMNS = [
  ['authKeyChange', 'authKey'],
  ['ownAuthKeyChange', 'authKey'],
  ['privKeyChange', 'privKey'],
  ['ownPrivKeyChange', 'privKey'],
] as const;

function withKeys(secrets: Secrets, changes: SecretChanges, before: UserRow | undefined): Secrets {
  const changed = { ...secrets };
  for (const [blame, field] of KEY_COLUMNS) {
    const change = changes[blame];
    if (!change) continue;
    if (!secrets.cloned) throw new SnmpError('inconsistentName', { blame });
    if (blame.startsWith('own') && before?.status !== 'active') throw new SnmpError('inconsistentValue', { blame });
    const old = secrets[field];
    const hash = keysOf(secrets).auth?.protocol;
    // With no protocol there is no key, and the set succeeds without effect.
    if (!hash || old.length === 0) continue;
    if (change.length !== 2 * old.length) throw new SnmpError('wrongLength', { blame });
    changed[field] = changedKey(hash, old, change);
  }
  return changed;
}
