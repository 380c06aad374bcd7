import { SecurityLevel, SecurityModel } from '../access/principal.js';
import type { NotifyConfig, ProxyConfig, TargetConfig } from '../config/target-model.js';
import { SNMP_V1, SNMP_V2C } from '../message/community-model.js';
import { SNMP_V3 } from '../message/v3-message.js';
import { OperatorError } from '../operator-error.js';
import { highestLevel } from '../security/usm/keys.js';
import { type Add, familyFields } from './configured-row.js';
import { addressColumns } from './transport-address.js';

const VERSIONS = {
  v1: { version: SNMP_V1, model: SecurityModel.v1 },
  v2c: { version: SNMP_V2C, model: SecurityModel.v2c },
  v3: { version: SNMP_V3, model: SecurityModel.usm },
};

const numbered = (prefix: string, i: number) => `${prefix}-${String(i + 1).padStart(4, '0')}`;
export const proxyName = (i: number) => numbered('proxy', i);

/** An entry's rows all have its name, which is also their tag and their security name. */
function addTarget(add: Add, name: string, { to, version, secret, timeout, retries }: TargetConfig) {
  const level = 'user' in secret ? highestLevel(secret.user) : SecurityLevel.noAuthNoPriv;
  const params = { name, ...VERSIONS[version], securityName: name, level, secret };
  add('params', params);
  const sending = { timeout: Math.round(100 * timeout), retries, destination: to };
  add('addresses', {
    name,
    ...addressColumns(to),
    ...sending,
    tags: name,
    params: name,
    mask: new Uint8Array(),
    maxMessageSize: 0,
  });
  return params;
}

export function addNotifyTarget(add: Add, i: number, target: NotifyConfig): void {
  const name = numbered('notify', i);
  const { model, level } = addTarget(add, name, target);
  const { group = name, notify } = target.grant;
  add('notifies', { name, tag: name, type: target.inform ? 'inform' : 'trap' });
  add('members', { model, securityName: name, group });
  if (notify) add('rules', { group, context: '', match: 'prefix', model, level, read: '', write: '', notify });
  if (target.filter) add('profiles', { params: name, profile: name });
  for (const family of target.filter ?? []) add('filters', { profile: name, ...familyFields(family) });
}

/** snmpProxyTable has no way to say "mounted here", so a mount has only its target's rows. */
export function addProxyTarget(add: Add, i: number, proxy: ProxyConfig, localId: Uint8Array): void {
  const name = proxyName(i);
  const { context, engineId, subtree, notifications } = proxy;
  if (engineId?.equals(localId) && !notifications)
    throw new OperatorError(
      `${proxy.origin}: "engineId" is this master's own; write the other agent's, or use "context"`,
    );
  addTarget(add, name, proxy);
  if (subtree) return;
  // A context of this engine stands for the whole of another; with an engine ID, the manager names the other's context.
  const remoteContext = proxy.remoteContext ?? (engineId ? undefined : '');
  const configured = { anyEngine: notifications && !engineId, anyContext: context === undefined, remoteContext };
  const selection = { contextEngineId: engineId ?? localId, context: context ?? '', paramsIn: '', configured };
  for (const type of notifications ? (['trap', 'inform'] as const) : (['read', 'write'] as const)) {
    add('proxies', {
      name: `${name}.${type}`,
      type,
      ...selection,
      target: notifications ? '' : name,
      tag: notifications ? name : '',
    });
  }
}
