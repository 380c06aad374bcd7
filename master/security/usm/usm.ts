import { levelName, type Principal, SecurityLevel, SecurityModel } from '../../access/principal.js';
import type { UserRow } from '../../datastore/rows.js';
import type { ReportCounter } from '../../message/counters.js';
import { decrypted, isAuthentic, type UsmParameters, type V3Message } from '../../message/v3-message.js';
import { LAST_BOOT, type LocalEngine } from '../local-engine.js';
import { AUTH_PROTOCOLS } from './auth-protocols.js';
import type { Keys } from './keys.js';
import { PRIV_PROTOCOLS } from './priv-protocols.js';

/** RFC 3414 2.2.3 */
export const TIME_WINDOW = 150;

/** A user at one security level, with just the keys that the level takes. */
export interface Login {
  readonly principal: Principal;
  readonly keys: Keys;
}

export interface Accepted extends Login {
  /** The ScopedPDU in the clear. */
  readonly data: Buffer;
}

export interface Refused {
  readonly counter: ReportCounter;
  /** For the log. Absent for a step of discovery, which is no failure. */
  readonly cause?: string;
  /** What the Report is secured with. */
  readonly keys?: Keys;
}

export function keysOf(row: Pick<UserRow, 'authProtocol' | 'authKey' | 'privProtocol' | 'privKey'>): Keys {
  const auth = AUTH_PROTOCOLS.find(({ oid }) => oid === row.authProtocol);
  const priv = PRIV_PROTOCOLS.find(({ oid }) => oid === row.privProtocol);
  return {
    auth: auth && { protocol: auth, key: row.authKey },
    priv: auth && priv && { protocol: priv, key: row.privKey },
  };
}

/** The user-based security model (RFC 3414 3.2) of the authoritative engine, for one state of the active users. */
export class Usm {
  readonly #engine: LocalEngine;
  /** By user name, with one character for each byte, and then by level less one. */
  readonly #logins: ReadonlyMap<string, readonly Login[]>;

  constructor(engine: LocalEngine, users: readonly UserRow[]) {
    this.#engine = engine;
    const own = users.filter(({ engineId }) => engine.id.equals(engineId));
    this.#logins = new Map(own.map((user) => [Buffer.from(user.name).toString('latin1'), loginsOf(user)]));
  }

  check(message: V3Message, parameters: UsmParameters, level: number): Accepted | Refused {
    const { engineId, userName, digest } = parameters;
    if (!this.#engine.id.equals(engineId)) {
      const cause = `it is for another engine ID; this one is 0x${this.#engine.id.toString('hex')}`;
      return { counter: 'unknownEngineIDs', cause: engineId.length > 0 ? cause : undefined };
    }
    const logins = this.#logins.get(userName.toString('latin1'));
    if (!logins) return { counter: 'unknownUserNames', cause: `there is no user ${quoted(userName)}` };
    const login = logins[level - 1];
    if (!login)
      return { counter: 'unsupportedSecLevels', cause: `user ${quoted(userName)} has no keys for ${levelName(level)}` };

    const { principal, keys } = login;
    const { auth, priv } = keys;
    if (auth && !isAuthentic(message, parameters, auth)) {
      const wrong = digest.length === auth.protocol.digestBytes ? 'password, or perhaps protocol' : 'protocol';
      return {
        counter: 'wrongDigests',
        cause: `user ${quoted(userName)} has the wrong authentication ${wrong}; it uses ${auth.protocol.name}`,
      };
    }
    if (auth && !this.#isTimely(parameters)) {
      const isSynchronising = parameters.boots === 0 && parameters.time === 0;
      const cause = `user ${quoted(userName)} is outside the time window; the manager has not seen a restart, or this is a replay`;
      return { counter: 'notInTimeWindows', cause: isSynchronising ? undefined : cause, keys: { auth } };
    }
    const data = priv ? decrypted(message, parameters, priv) : message.data;
    if (data) return { principal, keys, data };
    return {
      counter: 'decryptionErrors',
      cause: `user ${quoted(userName)} has the wrong privacy protocol; it uses ${priv?.protocol.name}`,
    };
  }

  #isTimely({ boots, time }: UsmParameters): boolean {
    const engine = this.#engine;
    return engine.boots !== LAST_BOOT && boots === engine.boots && Math.abs(time - engine.time) <= TIME_WINDOW;
  }
}

/** The likely cause when an authentic message decrypts to noise. */
export function undecipherable({ principal, keys: { auth, priv } }: Login): string {
  const isExtended = (auth?.protocol.keyBytes ?? 0) < (priv?.protocol.keyBytes ?? 0);
  const twin = PRIV_PROTOCOLS.find(
    ({ keyBytes, extension }) => keyBytes === priv?.protocol.keyBytes && extension !== priv.protocol.extension,
  );
  const hint =
    isExtended && twin ? `, and the manager may be using ${twin.name}, which extends the key in another way` : '';
  return `user ${JSON.stringify(principal.name)} has the wrong privacy password or protocol; it uses ${priv?.protocol.name}${hint}`;
}

function loginsOf(user: UserRow): Login[] {
  const { auth, priv } = keysOf(user);
  const login = (level: number, keys: Keys) => ({
    principal: { model: SecurityModel.usm, name: user.securityName, level },
    keys,
  });
  return [
    login(SecurityLevel.noAuthNoPriv, {}),
    ...(auth ? [login(SecurityLevel.authNoPriv, { auth })] : []),
    ...(priv ? [login(SecurityLevel.authPriv, { auth, priv })] : []),
  ];
}

const quoted = (name: Buffer) => JSON.stringify(name.toString());
