import { checkCredentials, credentialFields } from './credentials.js';
import { quote, refusal } from './faults.js';
import { ANY_CONTEXT, checkName, contextMatch, grantFields, hasViews, type Names, refuseMixedGrant } from './grants.js';
import type { UserConfig } from './model.js';
import { dictionary, list, optional, type Reader } from './reader.js';
import { textOf } from './scalars.js';
import { findEntry, section } from './section.js';
import type { Value } from './yaml-tree.js';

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

/** Groups for users that managers make over SNMP. */
export function members(names: Names, root: Value): Reader<Map<string, string>> {
  const listed = findEntry(root, 'users')?.value;
  const configured = new Set(
    (listed?.kind === 'list' ? listed.items : listed ? [listed] : []).map((user) => {
      const name = findEntry(user, 'name')?.value;
      return name?.kind === 'text' && name.text;
    }),
  );
  const read = dictionary(({ key, line, value }, place) => {
    checkName(key, 'user', line);
    if (configured.has(key)) throw refusal(line, `${quote(key)} is one of "users"; write its "group" there`);
    return names.group(value, place);
  });
  return async (value, place) => new Map(await read(value, place));
}
