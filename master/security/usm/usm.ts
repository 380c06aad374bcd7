import { groupBy } from '../../../sdk/objects/group-by.js';
import { levelName, type Principal, SecurityLevel, SecurityModel } from '../../access/principal.js';
import type { UserRow } from '../../datastore/rows.js';
import type { ReportCounter } from '../../message/counters.js';
import { decrypted, isAuthentic, type UsmParameters, V3Flag, type V3Message } from '../../message/v3-message.js';
import { isEngineId, LAST_BOOT, type LocalEngine } from '../local-engine.js';
import { AUTH_PROTOCOLS } from './auth-protocols.js';
import { type Keys, keysAt, localise } from './keys.js';
import { PRIV_PROTOCOLS } from './priv-protocols.js';
import { TIME_WINDOW } from './remote-clock.js';
import { TrapSenders } from './trap-senders.js';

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

/** What USM needs of a row of usmUserTable. */
export type User = Pick<UserRow, 'engineId' | 'name' | 'securityName' | 'credentials'> & Parameters<typeof keysOf>[0];

/** The user-based security model (RFC 3414 3.2) for incoming requests and notifications, for one state of the active users. */
export class Usm {
  readonly #engine: LocalEngine;
  readonly #senders: TrapSenders;
  /** By user name, with one character for each byte, and then by level less one. */
  readonly #logins: ReadonlyMap<string, readonly (Login | undefined)[]>;
  readonly #byName: ReadonlyMap<string, readonly User[]>;

  constructor(engine: LocalEngine, users: readonly User[], senders = new TrapSenders()) {
    this.#engine = engine;
    this.#senders = senders;
    const nameOf = (user: User) => Buffer.from(user.name).toString('latin1');
    const own = users.filter(({ engineId }) => engine.id.equals(engineId));
    this.#logins = new Map(
      own.map((user) => [
        nameOf(user),
        Object.values(SecurityLevel).map((level) => loginAt(level, user, keysOf(user))),
      ]),
    );
    this.#byName = groupBy(users, nameOf);
  }

  check(message: V3Message, parameters: UsmParameters, level: number): Accepted | Refused {
    const { engineId, userName } = parameters;
    if (!this.#engine.id.equals(engineId)) return this.#checkTrap(message, parameters, level);
    const logins = this.#logins.get(userName.toString('latin1'));
    if (!logins) return { counter: 'unknownUserNames', cause: `there is no user ${quoted(userName)}` };
    const login = logins[level - 1];
    if (!login) return noKeys(userName, level);

    const { auth } = login.keys;
    if (auth && !isAuthentic(message, parameters, auth)) return wrongDigest(parameters, auth);
    if (auth && !this.#isTimely(parameters)) {
      const isSynchronising = parameters.boots === 0 && parameters.time === 0;
      return { counter: 'notInTimeWindows', cause: isSynchronising ? undefined : untimely(userName), keys: { auth } };
    }
    return opened(message, parameters, login);
  }

  /** The sender of a trap is authoritative. A user whose passwords are known may send from any engine. */
  #checkTrap(message: V3Message, parameters: UsmParameters, level: number): Accepted | Refused {
    const { engineId, userName } = parameters;
    const candidates = (isEngineId(engineId) && this.#byName.get(userName.toString('latin1'))) || [];
    const exact = candidates.find((user) => Buffer.compare(user.engineId, engineId) === 0);
    const user = exact ?? candidates.find(({ credentials }) => credentials);
    // A request with a stale engine ID has to learn the right one, whatever else is wrong with it.
    const refuse = (refused: Refused) =>
      message.flags & V3Flag.reportable ? anotherEngine(this.#engine, engineId) : refused;
    if (!user) return refuse(unknownSender(parameters));

    const credentials = exact ? undefined : user.credentials;
    // The privacy key waits until the message is known to be authentic, since extending one can be slow.
    const { auth } = credentials ? localise({ auth: credentials.auth }, engineId) : keysOf(user);
    if (auth && level > SecurityLevel.noAuthNoPriv && !isAuthentic(message, parameters, auth))
      return refuse(wrongDigest(parameters, auth));
    const keys =
      credentials && level === SecurityLevel.authPriv
        ? this.#senders.keys(credentials, engineId)
        : { ...keysOf(user), auth };
    const login = loginAt(level, user, keys);
    if (!login) return refuse(noKeys(userName, level));
    if (login.keys.auth && !this.#senders.isTimely(parameters))
      return refuse({ counter: 'notInTimeWindows', cause: lateTrap(userName) });
    return opened(message, parameters, login);
  }

  #isTimely({ boots, time }: UsmParameters): boolean {
    const engine = this.#engine;
    return engine.boots !== LAST_BOOT && boots === engine.boots && Math.abs(time - engine.time) <= TIME_WINDOW;
  }
}

function opened(message: V3Message, parameters: UsmParameters, { principal, keys }: Login): Accepted | Refused {
  const data = keys.priv ? decrypted(message, parameters, keys.priv) : message.data;
  if (data) return { principal, keys, data };
  const cause = `user ${quoted(parameters.userName)} has the wrong privacy protocol; it uses ${keys.priv?.protocol.name}`;
  return { counter: 'decryptionErrors', cause };
}

export function anotherEngine({ id }: LocalEngine, engineId: Uint8Array): Refused {
  const cause = `it is for another engine ID; this one is 0x${id.toString('hex')}`;
  return { counter: 'unknownEngineIDs', cause: engineId.length > 0 ? cause : undefined };
}

function unknownSender({ engineId, userName }: UsmParameters): Refused {
  const cause = isEngineId(engineId)
    ? `there is no user ${quoted(userName)} for the engine of this trap`
    : `the trap of user ${quoted(userName)} has no valid engine ID; give its sender one of 5 to 32 bytes, not all 00 or ff`;
  return { counter: 'unknownEngineIDs', cause };
}

function noKeys(userName: Buffer, level: number): Refused {
  return { counter: 'unsupportedSecLevels', cause: `user ${quoted(userName)} has no keys for ${levelName(level)}` };
}

function wrongDigest({ userName, digest }: UsmParameters, { protocol }: NonNullable<Keys['auth']>): Refused {
  const wrong = digest.length === protocol.digestBytes ? 'password, or perhaps protocol' : 'protocol';
  return {
    counter: 'wrongDigests',
    cause: `user ${quoted(userName)} has the wrong authentication ${wrong}; it uses ${protocol.name}`,
  };
}

function untimely(userName: Buffer): string {
  return `user ${quoted(userName)} is outside the time window; the manager has not seen a restart, or this is a replay`;
}

function lateTrap(userName: Buffer): string {
  return `the trap of user ${quoted(userName)} is outside the time window; its sender has restarted without counting the boot, or shares its engine ID, or this is a replay`;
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

function loginAt(level: number, { securityName }: User, all: Keys): Login | undefined {
  const keys = keysAt(level, all);
  return keys && { principal: { model: SecurityModel.usm, name: securityName, level }, keys };
}

const quoted = (name: Buffer) => JSON.stringify(name.toString());
