import { failure, type Outcome, success } from '../../sdk/agentx/pdu.js';
import { ErrorStatus } from '../../sdk/smi/error-status.js';
import { levelName } from '../access/principal.js';
import type { CommunityRow } from '../datastore/rows.js';
import type { LineLog } from '../log/logger.js';
import { ThrottledLog } from '../log/throttled-log.js';
import { varbindsBytes } from '../message/ber-size.js';
import { CommunityModel, SNMP_V1, SNMP_V2C } from '../message/community-model.js';
import { createCounters } from '../message/counters.js';
import { Dispatcher } from '../message/dispatcher.js';
import type { Incoming, MessageModel } from '../message/incoming.js';
import { SnmpType, varbindRoom } from '../message/snmp-pdu.js';
import { SNMP_V3 } from '../message/v3-message.js';
import { V3Model } from '../message/v3-model.js';
import { CommunityTable } from '../security/community-table.js';
import type { LocalEngine } from '../security/local-engine.js';
import { RefusalLog } from '../security/refusal-log.js';
import { NO_AUTH } from '../security/usm/auth-protocols.js';
import { type Credentials, highestLevel, localise } from '../security/usm/keys.js';
import { NO_PRIV } from '../security/usm/priv-protocols.js';
import { type User, Usm } from '../security/usm/usm.js';
import type { Notification } from './listen.js';
import { toNotification } from './notification.js';

const MAX_MESSAGE_SIZE = 65_507;
const NO_KEY = new Uint8Array();

export interface ReceivingTerms {
  readonly engine: LocalEngine;
  readonly communities: readonly string[];
  readonly users: ReadonlyMap<string, Credentials>;
  readonly log: LineLog;
  /** Whether there was room for it. */
  offer(notification: Notification): boolean;
}

/** The notification receiver (RFC 3413 3.4), behind the same message and security models as the master's. */
export function receivingDispatcher({ engine, communities, users, log, offer }: ReceivingTerms): Dispatcher {
  const refusals = new RefusalLog(log);
  const drops = new ThrottledLog(log, 1, 0.1);

  function take(incoming: Incoming): Outcome | undefined {
    const { pdu, sender, principal } = incoming;
    // USM accepts any level that a user has the keys for, so without this a user's name alone would do.
    const level = incoming.community ? principal.level : highestLevel(users.get(principal.name) ?? {});
    if (principal.level < level) {
      refusals.refused(sender, `user ${JSON.stringify(principal.name)} must use ${levelName(level)}`);
      return void incoming.report('unsupportedSecLevels');
    }
    const notification = toNotification(incoming, engine.id);
    if (!notification) return void refusals.refused(sender, 'it does not begin with sysUpTime.0 and snmpTrapOID.0');
    const isInform = pdu.type === SnmpType.Inform;
    // RFC 3416 4.2.7
    if (isInform && varbindsBytes(pdu.varbinds) > varbindRoom(incoming.maxPduBytes, pdu.requestId))
      return failure(ErrorStatus.tooBig);
    if (!offer(notification)) return void drops.warn('dropping notifications, which come faster than they are read');
    return isInform ? success(pdu.varbinds) : undefined;
  }

  const counters = createCounters();
  const settings = { maxMessageSize: MAX_MESSAGE_SIZE, counters, refusals, onAuthenticationFailure() {} };
  const table = new CommunityTable(
    communities.map((name) => communityRow(name, engine)),
    [],
    engine.id,
  );
  const usm = new Usm(
    engine,
    [...users].map(([name, credentials]) => userRow(name, credentials, engine)),
  );
  const models = new Map<number, MessageModel>([
    [SNMP_V3, new V3Model(engine, () => usm, settings)],
    ...[SNMP_V1, SNMP_V2C].map((version) => [version, new CommunityModel(version, () => table, settings)] as const),
  ]);
  return new Dispatcher(
    models,
    { notifications: { process: (incoming, done) => done(take(incoming)) } },
    counters,
    log,
  );
}

function communityRow(name: string, { id }: LocalEngine): CommunityRow {
  const row = { index: '', securityName: '', context: '', tag: '', storage: 'readOnly', status: 'active' } as const;
  return { ...row, name: Buffer.from(name), contextEngineId: id };
}

function userRow(name: string, credentials: Credentials, { id }: LocalEngine): User {
  const { auth, priv } = localise(credentials, id);
  return {
    engineId: id,
    name,
    securityName: name,
    credentials,
    authProtocol: auth?.protocol.oid ?? NO_AUTH,
    authKey: auth?.key ?? NO_KEY,
    privProtocol: priv?.protocol.oid ?? NO_PRIV,
    privKey: priv?.key ?? NO_KEY,
  };
}
