import { randomInt } from 'node:crypto';
import { hostname, machine, type as osType, version as osVersion, release } from 'node:os';
import type { ObjectDeclarer } from '../../sdk/objects/objects.js';
import { formatOid } from '../../sdk/smi/oid.js';
import type { SystemConfig } from '../config/model.js';
import { COUNTER_IDS, type CounterName, type Counters } from '../message/counters.js';
import { VERSION } from '../version.js';
import { displayString } from './display-string.js';

// RFC 3418. sysORTable is in sys-or-table.ts.

export const SNMPV2_MIB = '1.3.6.1.6.3.1';
export const SYSTEM = '1.3.6.1.2.1.1';
const SNMP = '1.3.6.1.2.1.11';
/** Layers 4 and 7: a host that offers applications. */
const HOST_SERVICES = 72;

export function serveSystemGroup(mib: ObjectDeclarer, config: SystemConfig, upTime: () => number): void {
  // Managers tell the operating system from the first word.
  const host = `${osType()} ${hostname()} ${release()} ${osVersion()} ${machine()}`;
  const description = config.description ?? displayString(`${host} agentxd ${VERSION}`);
  const objectId = formatOid(config.objectId ?? [0, 0]);
  mib.scalar(`${SYSTEM}.1`, { name: 'sysDescr', type: 'DisplayString', get: () => description });
  mib.scalar(`${SYSTEM}.2`, { name: 'sysObjectID', type: 'ObjectIdentifier', get: () => objectId });
  mib.scalar(`${SYSTEM}.3`, { name: 'sysUpTime', type: 'TimeTicks', get: upTime });
  serveSetting(mib, `${SYSTEM}.4`, 'sysContact', config.contact, '');
  serveSetting(mib, `${SYSTEM}.5`, 'sysName', config.name, displayString(hostname()));
  serveSetting(mib, `${SYSTEM}.6`, 'sysLocation', config.location, '');
  mib.scalar(`${SYSTEM}.7`, { name: 'sysServices', type: 'Integer32', get: () => config.services ?? HOST_SERVICES });
}

/** What the configuration sets is read-only, because a restart would silently take a manager's change back. */
function serveSetting(
  mib: ObjectDeclarer,
  oid: string,
  name: string,
  configured: string | undefined,
  initial: string,
): void {
  let value = configured ?? initial;
  const set = (text: string) => {
    value = text;
  };
  mib.scalar(oid, { name, type: 'DisplayString', get: () => value, set: configured === undefined ? set : undefined });
}

export function serveSnmpGroup(mib: ObjectDeclarer, counters: Counters): void {
  for (const [counter, id] of Object.entries(COUNTER_IDS)) {
    mib.scalar(`${SNMP}.${id}`, { type: 'Counter32', get: () => counters[counter as CounterName] });
  }

  let authenTraps: 'enabled' | 'disabled' = 'disabled';
  mib.scalar(`${SNMP}.30`, {
    name: 'snmpEnableAuthenTraps',
    type: 'Integer32',
    enum: { enabled: 1, disabled: 2 },
    get: () => authenTraps,
    set: (value) => {
      authenTraps = value;
    },
  });

  let serial = randomInt(2 ** 31);
  mib.scalar(`${SNMPV2_MIB}.1.6.1`, {
    name: 'snmpSetSerialNo',
    type: 'TestAndIncr',
    get: () => serial,
    set: (value) => {
      serial = value;
    },
  });
}
