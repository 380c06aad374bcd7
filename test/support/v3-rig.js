import { SnmpType } from '../../master/message/snmp-pdu.js';
import { ErrorStatus } from '../../sdk/smi/error-status.js';
import { settle } from './fake-clock.js';
import { MemoryStorage } from './memory-storage.js';
import { keysFor, LEVELS, readV3Message, v3Message } from './naive-usm.js';
import { createRig } from './rig.js';
import { nameIn } from './varbinds.js';

export const ENGINE_ID = Buffer.from('80007ed905c0ffee', 'hex');
export const SYS_NAME = '1.3.6.1.2.1.1.5.0';

/** The counters that a Report can carry. */
export const COUNTERS = {
  unknownSecurityModels: '1.3.6.1.6.3.11.2.1.1.0',
  invalidMsgs: '1.3.6.1.6.3.11.2.1.2.0',
  unknownPDUHandlers: '1.3.6.1.6.3.11.2.1.3.0',
  unavailableContexts: '1.3.6.1.6.3.12.1.4.0',
  unknownContexts: '1.3.6.1.6.3.12.1.5.0',
  unsupportedSecLevels: '1.3.6.1.6.3.15.1.1.1.0',
  notInTimeWindows: '1.3.6.1.6.3.15.1.1.2.0',
  unknownUserNames: '1.3.6.1.6.3.15.1.1.3.0',
  unknownEngineIDs: '1.3.6.1.6.3.15.1.1.4.0',
  wrongDigests: '1.3.6.1.6.3.15.1.1.5.0',
  decryptionErrors: '1.3.6.1.6.3.15.1.1.6.0',
};

/** A user's name and secrets, as in the configuration file. */
export function userWith(name, hash, cipher, password = 'maplesyrup') {
  return {
    name,
    ...(hash && { auth: { protocol: hash, password: `auth-${password}` } }),
    ...(cipher && { priv: { protocol: cipher, password: `priv-${password}` } }),
  };
}

export const OPS = { ...userWith('ops', 'sha256', 'aes128'), read: 'all', write: 'all' };

/**
 * A rig with ENGINE_ID, the user OPS and a state in memory; `storage: null` is none.
 *
 * @example
 * const { login } = await createV3Rig();
 * expect(await login(OPS, { level: 'authNoPriv' }).outcome()).toBe('authorizationError');
 */
export async function createV3Rig(settings = {}, { storage = new MemoryStorage() } = {}) {
  const defaults = { engineId: ENGINE_ID.toString('hex'), users: [OPS] };
  const rig = await createRig({ ...defaults, ...settings }, { storage: storage ?? undefined });
  const bootedAt = performance.now();
  const engineId = rig.engine.id;
  const boots = storage?.sections().engine.boots ?? 1;

  /** A manager whose clock follows the engine's. `parts` are those of `v3Message`, and may be changed later. */
  function login(user, { level = 'authPriv', address, ...parts } = {}) {
    const all = keysFor(user, engineId);
    const keys = Object.fromEntries(Object.entries(all).slice(0, LEVELS.indexOf(level)));
    const received = [];
    const wrap = (pdu) => {
      const time = Math.floor((performance.now() - bootedAt) / 1000);
      return v3Message({ engineId, boots, time, name: user.name, keys, ...parts }, pdu);
    };
    const unwrap = (bytes) => received[received.push(readV3Message(bytes, all)) - 1].pdu;
    const manager = rig.managerWith({ format: { wrap, unwrap }, address });

    /** The whole reply, or undefined if none comes at once. */
    async function exchange(type = 'Get', items = [SYS_NAME], fields = {}) {
      const { replies } = manager.send(type, items, fields);
      await settle();
      return replies.length > 0 ? received.at(-1) : undefined;
    }
    const outcome = async (...request) => outcomeOf(await exchange(...request));
    return Object.assign(manager, { parts, received, wrap, exchange, outcome });
  }
  return { ...rig, storage, login };
}

/** A Response's status, a Report's counter, or `silence`. */
export function outcomeOf(message) {
  if (!message) return 'silence';
  const { type, error, varbinds } = message.pdu;
  return type === SnmpType.Report ? nameIn(COUNTERS, varbinds[0].name.join('.')) : nameIn(ErrorStatus, error);
}
