import { SecurityLevel, SecurityModel } from '../access/principal.js';
import { quote, refusal } from './faults.js';
import type { ContextMatch, Grant, RuleConfig } from './model.js';
import { dictionary, list, optional, type Place, type Reader } from './reader.js';
import { keyword, text } from './scalars.js';
import { section } from './section.js';
import type { Value } from './yaml-tree.js';

/** SnmpAdminString (SIZE(1..32)) */
export const MAX_NAME_BYTES = 32;
/** The names that the master gives to rows of its own. */
export const OWN_NAME = /^((community|notify|proxy)-\d+|\(none\))$/;
export const ANY_CONTEXT: ContextMatch = { context: '', match: 'prefix' };

/** Readers for the names that the file defines elsewhere. */
export interface Names {
  readonly view: Reader<string>;
  readonly group: Reader<string>;
}

/** A context's name, or a prefix followed by `*`. */
export const contextMatch: Reader<ContextMatch> = async (value, place) => {
  const isPrefix = value.kind === 'text' && value.text.endsWith('*');
  const written = await text(MAX_NAME_BYTES + Number(isPrefix))(value, place);
  return isPrefix ? { context: written.slice(0, -1), match: 'prefix' } : { context: written, match: 'exact' };
};

function viewFields({ view }: Names) {
  return { read: optional(view), write: optional(view), notify: optional(view) };
}

export function grantFields(names: Names) {
  return { ...viewFields(names), group: optional(names.group) };
}

export function hasViews({ read, write, notify }: Grant): boolean {
  return (read ?? write ?? notify) !== undefined;
}

export function refuseMixedGrant(grant: Grant, { line }: Value): void {
  if (grant.group === undefined || !hasViews(grant)) return;
  throw refusal(
    line,
    'this entry has both "group" and views of its own; move the views to the group, or remove "group"',
  );
}

/** Users, groups and views are rows of MIB tables, whose names have a limit. */
export function checkName(name: string, kind: string, line: number): void {
  if (name === '') throw refusal(line, `this ${kind} has no name; give it one`);
  if (Buffer.byteLength(name) > MAX_NAME_BYTES)
    throw refusal(line, `the name of this ${kind} is too long; give it ${MAX_NAME_BYTES} bytes or fewer`);
  if (OWN_NAME.test(name)) throw refusal(line, `the master uses the name ${quote(name)} itself; choose another`);
}

/** The long form of access control: vacmAccessTable, by group. */
export function groups(names: Names): Reader<[string, RuleConfig[]][]> {
  const fields = section(
    {
      level: keyword(['noAuthNoPriv', 'authNoPriv', 'authPriv']),
      model: optional(keyword(['any', 'v1', 'v2c', 'usm'])),
      context: optional(contextMatch),
      ...viewFields(names),
    },
    { required: { level: 'authPriv' } },
  );
  const rule = async (value: Value, place: Place): Promise<RuleConfig> => {
    const { level, model = 'any', context = { context: '', match: 'exact' }, ...views } = await fields(value, place);
    if (level !== 'noAuthNoPriv' && (model === 'v1' || model === 'v2c')) {
      throw refusal(
        value.line,
        `${model} cannot reach ${level}, so this rule could never match; write "level: noAuthNoPriv"`,
      );
    }
    return { ...views, ...context, level: SecurityLevel[level], model: SecurityModel[model] };
  };
  // RFC 3415 4: a prefix and an exact name that are spelt the same have the same index.
  const identify = ({ context, model, level }: RuleConfig) =>
    `${Object.keys(SecurityModel)[model]} at ${Object.keys(SecurityLevel)[level - 1]} in context '${context}'`;
  return dictionary(({ key, line, value }, place) => {
    checkName(key, 'group', line);
    return list(rule, { identify })(value, place);
  });
}
