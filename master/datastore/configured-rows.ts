import { SecurityLevel, SecurityModel } from '../access/principal.js';
import type { CommunityConfig, Config, Grant, RuleConfig, UserConfig } from '../config/model.js';
import type { Network } from '../security/network.js';
import { NO_AUTH } from '../security/usm/auth-protocols.js';
import { highestLevel, isPortable, localise } from '../security/usm/keys.js';
import { NO_PRIV } from '../security/usm/priv-protocols.js';
import { type Add, familyFields, type RowOf, type Tables } from './configured-row.js';
import { addNotifyTarget, addProxyTarget } from './configured-targets.js';
import type { Datastore } from './datastore.js';
import type { Places } from './places.js';
import { domainOf } from './transport-address.js';

/** A view that exists and is empty. With it a set is noAccess, as in snmpd, where no view is an authorizationError. */
const NO_VIEW = '(none)';
const NO_BYTES = new Uint8Array();

/**
 * Replaces the read-only rows with those of a configuration, and returns the tables in which they have displaced a
 * manager's rows. Throws an OperatorError, with nothing changed, if it cannot.
 */
export function configureRows(store: Datastore, config: Config, places: Places, engineId: Uint8Array): Tables[] {
  const rows = new Map(Object.keys(store).map((table) => [table as Tables, [] as unknown[]]));
  spellOut((table, row) => rows.get(table)?.push(row), config, places, engineId);
  return [...rows].filter(([table, own]) => store[table].configure(own as never)).map(([table]) => table);
}

function spellOut(add: Add, config: Config, places: Places, engineId: Uint8Array): void {
  for (const [view, families] of [[NO_VIEW, []] as const, ...config.views]) {
    // A view exists only through its rows.
    if (families.length === 0) add('families', { view, subtree: '1', mask: NO_BYTES, type: 'excluded' });
    for (const family of families) add('families', { view, ...familyFields(family) });
  }
  for (const [group, rules] of config.groups) {
    for (const rule of rules) addRule(add, group, rule);
  }
  for (const user of config.users) addUser(add, user, engineId);
  for (const [securityName, group] of config.members ?? []) {
    add('members', { model: SecurityModel.usm, securityName, group });
  }
  // Named by position, because a community's own name is a secret, and padded, because the first by name wins.
  const digits = Math.max(4, String(config.communities.length).length);
  for (const [i, community] of config.communities.entries()) {
    addCommunity(add, `community-${String(i + 1).padStart(digits, '0')}`, community, engineId);
  }
  for (const [i, target] of places.notify) addNotifyTarget(add, i, target);
  for (const [i, proxy] of places.proxy) addProxyTarget(add, i, proxy, engineId);
}

function addRule(
  add: Add,
  group: string,
  { context, match, model, level, read = '', write = '', notify = '' }: RuleConfig,
): void {
  add('rules', { group, context, match, model, level, read, write, notify });
}

/** The short form gives a principal a group of its own, with one rule. */
function addGrant(add: Add, securityName: string, models: readonly number[], grant: Grant, rule: RuleConfig): void {
  const { group = securityName, read, write, notify } = grant;
  const hasViews = (read ?? write ?? notify) !== undefined;
  if (grant.group === undefined && !hasViews) return;
  for (const model of models) add('members', { model, securityName, group });
  if (hasViews) addRule(add, group, { ...rule, read: read ?? NO_VIEW, write: write ?? NO_VIEW, notify });
}

function addUser(add: Add, user: UserConfig, engineId: Uint8Array): void {
  const { name, context, match } = user;
  const { auth, priv } = localise(user, engineId);
  add('users', {
    engineId,
    name,
    securityName: name,
    authProtocol: auth?.protocol.oid ?? NO_AUTH,
    authKey: auth?.key ?? NO_BYTES,
    privProtocol: priv?.protocol.oid ?? NO_PRIV,
    privKey: priv?.key ?? NO_BYTES,
    public: NO_BYTES,
    cloned: true,
    credentials: isPortable(user) ? user : undefined,
  });
  const level = highestLevel(user);
  addGrant(add, name, [SecurityModel.usm], user, { context, match, model: SecurityModel.usm, level });
}

function addCommunity(add: Add, index: string, community: CommunityConfig, engineId: Uint8Array): void {
  const { context, from, version, deny } = community;
  const name = Buffer.from(community.name);
  const filter = { tag: from ? index : '', model: version && SecurityModel[version], deny };
  add('communities', { index, name, securityName: index, contextEngineId: engineId, context, ...filter });
  for (const [i, network] of (from ?? []).entries()) add('addresses', sourceRow(`${index}.${i + 1}`, index, network));
  const rule = { context, match: 'exact', model: SecurityModel.any, level: SecurityLevel.noAuthNoPriv } as const;
  addGrant(add, index, [SecurityModel.v1, SecurityModel.v2c], community, rule);
}

/** A network, with any port. Nothing is sent to it, so the columns that are about sending mean nothing. */
function sourceRow(name: string, tag: string, { address, prefixLength }: Network): RowOf<'addresses'> {
  const mask = address.map((_, i) => 0xff00 >> Math.min(Math.max(prefixLength - 8 * i, 0), 8));
  const withPort = (bytes: Uint8Array) => Uint8Array.of(...bytes, 0, 0);
  const unused = { timeout: 0, retries: 0, params: tag, maxMessageSize: 0 };
  return {
    name,
    tags: tag,
    domain: domainOf('udp', address.length),
    address: withPort(address),
    mask: withPort(mask),
    ...unused,
  };
}
