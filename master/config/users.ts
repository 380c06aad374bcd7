import { checkCredentials, credentialFields } from './credentials.js';
import { quote, refusal } from './faults.js';
import { ANY_CONTEXT, checkName, contextMatch, grantFields, hasViews, type Names, refuseMixedGrant } from './grants.js';
import type { UserConfig } from './model.js';
import { list, optional, type Reader } from './reader.js';
import { textOf } from './scalars.js';
import { section } from './section.js';

export function users(names: Names, groupNames: ReadonlySet<string>): Reader<UserConfig[]> {
  const fields = section(
    { name: textOf, ...credentialFields, ...grantFields(names), context: optional(contextMatch) },
    { required: { name: 'ops' }, holdsSecrets: true },
  );
  return list(
    async (value, place) => {
      const { context, ...user } = await fields(value, place);
      checkName(user.name, 'user', value.line);
      checkCredentials(user, value);
      refuseMixedGrant(user, value);
      if (context && !hasViews(user)) {
        throw refusal(
          value.line,
          '"context" limits the user\'s own views, and it has none; add "read", or limit the group\'s rules',
        );
      }
      // Its views make a group of its name.
      if (hasViews(user) && groupNames.has(user.name)) {
        throw refusal(
          value.line,
          `a group is also named ${quote(user.name)}; rename one of the two, or write "group" in place of the views`,
        );
      }
      return { ...user, ...(context ?? ANY_CONTEXT) };
    },
    { identify: ({ name }) => name },
  );
}
