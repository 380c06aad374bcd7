import { hostname, machine, type as osType, version as osVersion, release } from 'node:os';
import type { Handle } from '../../sdk/objects/handles.js';
import type { ObjectDeclarer } from '../../sdk/objects/objects.js';
import { formatOid } from '../../sdk/smi/oid.js';
import type { SystemConfig } from '../config/model.js';
import { COUNTER_IDS, type CounterName, type Counters } from '../message/counters.js';
import { VERSION } from '../version.js';
import { displayString } from './display-string.js';
import { serveSpinLock } from './spin-lock.js';
import type { SystemSettings } from './system-settings.js';

// RFC 3418. sysORTable is in sys-or-table.ts.

export const SNMPV2_MIB = '1.3.6.1.6.3.1';
export const SYSTEM = '1.3.6.1.2.1.1';
const SNMP = '1.3.6.1.2.1.11';
/** Layers 4 and 7: a host that offers applications. */
const HOST_SERVICES = 72;

/** The objects that depend on the configuration. Returns their handles. */
export function serveSystemGroup(
  mib: ObjectDeclarer,
  config: SystemConfig,
  settings: SystemSettings,
  upTime: () => number,
): Handle[] {
  // Managers tell the operating system from the first word.
  const host = `${osType()} ${hostname()} ${release()} ${osVersion()} ${machine()}`;
  const description = config.description ?? displayString(`${host} agentxd ${VERSION}`);
  const objectId = formatOid(config.objectId ?? [0, 0]);
  // What the configuration sets is read-only, because a restart would silently take a manager's change back.
  const setting = (key: 'contact' | 'name' | 'location', initial: string) =>
    config[key] === undefined ? settings.callbacks(key, config.initial?.[key] ?? initial) : { get: () => config[key] };
  return [
    mib.scalar(`${SYSTEM}.1`, { name: 'sysDescr', type: 'DisplayString', get: () => description }),
    mib.scalar(`${SYSTEM}.2`, { name: 'sysObjectID', type: 'ObjectIdentifier', get: () => objectId }),
    mib.scalar(`${SYSTEM}.3`, { name: 'sysUpTime', type: 'TimeTicks', get: upTime }),
    mib.scalar(`${SYSTEM}.4`, { name: 'sysContact', type: 'DisplayString', ...setting('contact', '') }),
    mib.scalar(`${SYSTEM}.5`, {
      name: 'sysName',
      type: 'DisplayString',
      ...setting('name', displayString(hostname())),
    }),
    mib.scalar(`${SYSTEM}.6`, { name: 'sysLocation', type: 'DisplayString', ...setting('location', '') }),
    mib.scalar(`${SYSTEM}.7`, { name: 'sysServices', type: 'Integer32', get: () => config.services ?? HOST_SERVICES }),
    mib.scalar(`${SNMP}.30`, {
      name: 'snmpEnableAuthenTraps',
      type: 'Integer32',
      enum: { enabled: 1, disabled: 2 },
      ...authenTraps(config, settings),
    }),
  ];
}

/** The callbacks of snmpEnableAuthenTraps. */
export function authenTraps({ authenticationTraps, initial }: SystemConfig, settings: SystemSettings) {
  if (authenticationTraps === undefined)
    return settings.callbacks('authenTraps', initial?.authenticationTraps ? 'enabled' : 'disabled');
  return { get: () => (authenticationTraps ? 'enabled' : 'disabled') };
}

export function serveSnmpGroup(mib: ObjectDeclarer, counters: Counters): void {
  for (const [counter, id] of Object.entries(COUNTER_IDS)) {
    mib.scalar(`${SNMP}.${id}`, { type: 'Counter32', get: () => counters[counter as CounterName] });
  }
  serveSpinLock(mib, `${SNMPV2_MIB}.1.6.1`, 'snmpSetSerialNo');
}
