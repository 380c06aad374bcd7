import { parseNetwork } from '../security/network.js';
import { refusal } from './faults.js';
import { grantFields, hasViews, type Names, refuseMixedGrant } from './grants.js';
import type { CommunityConfig } from './model.js';
import { list, optional, type Reader } from './reader.js';
import { boolean, keyword, parsed, text } from './scalars.js';
import { secret } from './secret.js';
import { section } from './section.js';

const sources = list(parsed(parseNetwork), {
  ifEmpty: '"from" is empty, so nothing could match; list networks, or remove it to accept any source',
});

export function communities(names: Names): Reader<CommunityConfig[]> {
  const fields = section(
    {
      name: secret(255),
      from: sources,
      version: optional(keyword(['v1', 'v2c'])),
      deny: optional(boolean),
      ...grantFields(names),
      context: optional(text(32)),
    },
    { required: { name: 'SECRET' }, holdsSecrets: true },
  );
  return (entries, listPlace) => {
    const linesOpenToAll = new Map<string, number>();
    return list(async (value, place) => {
      const community = { context: '', ...(await fields(value, place)) };
      refuseMixedGrant(community, value);
      const grants = hasViews(community) || community.group !== undefined;
      if (community.deny && grants) {
        throw refusal(value.line, 'this entry both denies and grants; remove "deny", or its views or group');
      }
      if (!community.deny && !grants) {
        throw refusal(value.line, 'this community has no view; add "read" or "write", as in "read: all"');
      }
      const earlier = linesOpenToAll.get(community.name);
      if (earlier) {
        const cause = `this entry can never match, as the one on line ${earlier} has the same name and no "from"`;
        throw refusal(value.line, `${cause}; give that one a "from", or put it last`);
      }
      if (!community.from && !community.version) linesOpenToAll.set(community.name, value.line);
      return community;
    })(entries, listPlace);
  };
}
