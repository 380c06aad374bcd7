import type { Config } from '../config/model.js';
import type { CommunityRow } from '../security/community-table.js';
import { SecurityLevel, SecurityModel, type VacmTables } from './vacm.js';

/** Spells the configured communities out as table rows: each gets a security name, a group and a rule of its own. */
export function communityAccess(config: Pick<Config, 'communities' | 'views'>): {
  rows: CommunityRow[];
  tables: VacmTables;
} {
  // Named by position, because the community's own name is a secret.
  const named = config.communities.map((community, i) => ({ ...community, securityName: `community-${i + 1}` }));
  const members = named.flatMap(({ securityName }) =>
    [SecurityModel.v1, SecurityModel.v2c].map((model) => ({ model, securityName, group: securityName })),
  );
  const rules = named.map(({ securityName: group, context, read, write }) => {
    return { group, context, model: SecurityModel.any, level: SecurityLevel.noAuthNoPriv, read, write };
  });
  return { rows: named, tables: { members, rules, views: config.views } };
}
