import { SecurityLevel, SecurityModel } from '../access/principal.js';
import { hasViews } from './grants.js';
import type { Config, RuleConfig, UserConfig } from './model.js';

const MAX_USERS_SHOWN = 10;

/** What a configuration allows but should not, as lines for the log. */
export function weaknessesOf({ users, groups, communities, state }: Config): string[] {
  const weak = users.flatMap((user) => {
    const parts = weakPartsOf(user, groups.get(user.group ?? '') ?? []);
    return parts.length > 0 ? [`${JSON.stringify(user.name)} (${parts.join(', ')})`] : [];
  });
  const shown = weak.slice(0, MAX_USERS_SHOWN).join(', ');
  const more = weak.length > MAX_USERS_SHOWN ? ` and ${weak.length - MAX_USERS_SHOWN} more` : '';
  return [
    weak.length > 0 && `weak SNMPv3 security for ${shown}${more}; prefer authPriv with sha256 and aes128`,
    users.length > 0 && !state && 'there is no "state" folder, so the engine ID changes at each start; configure one',
    users.length + communities.length === 0 && 'no community or user is configured',
  ].filter((line) => typeof line === 'string');
}

function weakPartsOf({ auth, priv }: UserConfig, rules: readonly RuleConfig[]): string[] {
  if (!auth) return ['no authentication'];
  const protocols = [auth.protocol, priv?.protocol].flatMap((protocol) => (protocol?.isWeak ? [protocol.name] : []));
  return rules.some(needsOnlyAName) ? [...protocols, 'its group needs no authentication'] : protocols;
}

/** Easily written for a community in the same group, and then open to all who have seen the user's name. */
function needsOnlyAName(rule: RuleConfig): boolean {
  const isForUsers = rule.model === SecurityModel.any || rule.model === SecurityModel.usm;
  return isForUsers && rule.level === SecurityLevel.noAuthNoPriv && hasViews(rule);
}
