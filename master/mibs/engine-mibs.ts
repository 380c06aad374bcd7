import type { ObjectDeclarer } from '../../sdk/objects/objects.js';
import { formatOid } from '../../sdk/smi/oid.js';
import { type Counters, REPORT_COUNTERS, type ReportCounter } from '../message/counters.js';
import type { LocalEngine } from '../security/local-engine.js';

export const FRAMEWORK_MIB = '1.3.6.1.6.3.10';
export const MPD_MIB = '1.3.6.1.6.3.11';
const ENGINE = `${FRAMEWORK_MIB}.2.1`;

/** SNMP-FRAMEWORK-MIB (RFC 3411), and the counters of SNMP-MPD-MIB, usmStats and SNMP-TARGET-MIB. */
export function serveEngineMibs(
  mib: ObjectDeclarer,
  engine: LocalEngine,
  maxMessageSize: () => number,
  counters: Counters,
): void {
  mib.scalar(`${ENGINE}.1`, { name: 'snmpEngineID', type: 'OctetString', get: () => engine.id });
  mib.scalar(`${ENGINE}.2`, { name: 'snmpEngineBoots', type: 'Integer32', get: () => engine.boots });
  mib.scalar(`${ENGINE}.3`, { name: 'snmpEngineTime', type: 'Integer32', get: () => engine.time });
  mib.scalar(`${ENGINE}.4`, { name: 'snmpEngineMaxMessageSize', type: 'Integer32', get: maxMessageSize });
  for (const [counter, oid] of Object.entries(REPORT_COUNTERS)) {
    mib.scalar(formatOid(oid), { type: 'Counter32', get: () => counters[counter as ReportCounter] });
  }
}
