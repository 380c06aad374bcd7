import type { Config, UserConfig } from './model.js';

const MAX_USERS_SHOWN = 10;

/** What a configuration allows but should not, as lines for the log. */
export function weaknessesOf({ users, communities, state }: Config): string[] {
  const weak = users.filter((user) => weakPartsOf(user).length > 0);
  const shown = weak
    .slice(0, MAX_USERS_SHOWN)
    .map((user) => `${JSON.stringify(user.name)} (${weakPartsOf(user).join(', ')})`);
  const more = weak.length > shown.length ? ` and ${weak.length - shown.length} more` : '';
  return [
    weak.length > 0 && `weak SNMPv3 security for ${shown.join(', ')}${more}; prefer sha256 with aes128`,
    users.length > 0 && !state && 'there is no "state" folder, so the engine ID changes at each start; configure one',
    users.length + communities.length === 0 && 'no community or user is configured',
  ].filter((line) => typeof line === 'string');
}

function weakPartsOf({ auth, priv }: UserConfig): string[] {
  if (!auth) return ['no authentication'];
  return [auth.protocol, priv?.protocol].flatMap((protocol) => (protocol?.isWeak ? [protocol.name] : []));
}
