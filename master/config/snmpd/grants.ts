import { levelName, SecurityLevel, SecurityModel } from '../../access/principal.js';
import type { Conf, Line } from './conf.js';
import { at, type Draft, unlessEmpty } from './document.js';
import { FreeNames } from './free-names.js';
import type { User } from './users.js';
import type { AccessRow, CommunityRow, VacmTables } from './vacm-tables.js';
import type { Views } from './view-lines.js';

interface Rule {
  readonly context: string;
  readonly isPrefix: boolean;
  readonly level: number;
  readonly row: AccessRow;
}

/** Says in the YAML's terms what snmpd's tables would decide for each request. */
export class Grants {
  readonly #conf: Conf;
  readonly #tables: VacmTables;
  readonly #views: Views;

  constructor(conf: Conf, tables: VacmTables, views: Views) {
    this.#conf = conf;
    this.#tables = tables;
    this.#views = views;
  }

  /** A community has one context and one level, so each entry comes down to its views. */
  communities(versions: readonly ('v1' | 'v2c')[]): Draft {
    const entries: { line: Line; name: string; from: string[]; grant: object }[] = [];
    for (const row of this.#tables.communities) {
      const [v1, v2c] = (['v1', 'v2c'] as const).map((version) =>
        versions.includes(version) ? this.#communityGrant(row, SecurityModel[version]) : { deny: true },
      ) as [object, object];
      const grants = isSame(v1, v2c)
        ? [v1]
        : [
            { version: 'v1', ...v1 },
            { version: 'v2c', ...v2c },
          ];
      for (const grant of grants) {
        const last = entries.at(-1);
        if (last?.name === row.community && isSame(last.grant, grant)) last.from.push(...row.networks);
        else entries.push({ line: row.line, name: row.community, from: [...row.networks], grant });
      }
    }
    return unlessEmpty(entries.map(({ line, name, from, grant }) => at(line, { name, from, ...grant })));
  }

  /** `users`, `groups` and `members` */
  users(users: ReadonlyMap<string, User>): Record<string, Draft> {
    const names = new FreeNames(users.keys());
    const rulesByGroup = new Map<string, Rule[]>();
    const memberships = new Map<string, { group: string; line: Line; rules: Rule[] }>();
    for (const name of this.#tables.userNames) {
      const member = this.#tables.memberOf(SecurityModel.usm, name) as { group: string; line: Line };
      const rules = rulesByGroup.get(member.group) ?? this.#rulesOf(member.group);
      rulesByGroup.set(member.group, rules);
      names.reserve(member.group);
      memberships.set(name, { ...member, rules });
    }

    const groups = new Map<string, Draft>();
    const join = ({ group, line, rules }: { group: string; line: Line; rules: Rule[] }) => {
      const name = names.of(group);
      if (!groups.has(name))
        groups.set(
          name,
          at(
            line,
            rules.map((rule) => this.#ruleDraft(rule)),
          ),
        );
      return at(line, name);
    };
    const listed = Array.from(users, ([name, { line, credentials, level }]) => {
      const member = memberships.get(name);
      const [rule, ...others] = member?.rules ?? [];
      if (rule?.level !== level || others.length > 0)
        return at(line, { name, ...credentials, group: member && join(member) });
      const context = rule.isPrefix && rule.context === '' ? undefined : patternOf(rule);
      return at(line, { name, ...credentials, ...this.#viewsOf(rule.row), context });
    });
    const members = new Map(
      [...memberships].flatMap(([name, member]) => (users.has(name) ? [] : [[name, join(member)]])),
    );
    return { groups: unlessEmpty(groups), users: unlessEmpty(listed), members: unlessEmpty(members) };
  }

  /** snmpd does not answer a community that has no group or no rule, nor try the entries after it. */
  #communityGrant({ deny, securityName, context }: CommunityRow, model: number): object {
    const group = deny ? undefined : this.#tables.memberOf(model, securityName)?.group;
    const row = group && this.#tables.choose({ group, context, model, level: SecurityLevel.noAuthNoPriv });
    return row ? { ...this.#viewsOf(row), context: context || undefined } : { deny: true };
  }

  /**
   * Rules for users which, chosen in RFC 3415's order, give what snmpd gives for every context and level. Those for a
   * prefix are for any model and the exact ones for USM, so that an exact one always wins and has an index of its own.
   */
  #rulesOf(group: string): Rule[] {
    const rules: Rule[] = [];
    const prefixes = new Map<string, Rule[]>();
    const byPrefix = (context: string, level: number) => {
      for (let length = context.length; length >= 0; length--) {
        const rule = prefixes.get(context.slice(0, length))?.findLast((each) => each.level <= level);
        if (rule) return rule.row;
      }
      return undefined;
    };
    for (const context of this.#tables.contextsOf(group)) {
      const own: Rule[] = [];
      prefixes.set(context, own);
      let lastExact: AccessRow | undefined;
      for (const level of Object.values(SecurityLevel)) {
        const index = { group, context, level, model: SecurityModel.usm };
        const [exact, longer] = [this.#tables.choose(index), this.#tables.choose(index, true)];
        if (longer && !hasSameViews(longer, byPrefix(context, level))) {
          own.push({ context, level, isPrefix: true, row: longer });
        }
        if (!exact || hasSameViews(exact, lastExact ?? byPrefix(context, level))) continue;
        if (context.endsWith('*')) this.#conf.fail(exact.line, 'an exact context cannot end in "*"; rename it');
        rules.push({ context, level, isPrefix: false, row: exact });
        lastExact = exact;
      }
      rules.push(...own);
    }
    return rules;
  }

  #ruleDraft(rule: Rule): Draft {
    const { read, write = this.#views.empty } = this.#viewsOf(rule.row);
    const context = patternOf(rule) || undefined;
    return at(rule.row.line, {
      level: levelName(rule.level),
      model: rule.isPrefix ? undefined : 'usm',
      context,
      read,
      write,
    });
  }

  #viewsOf({ read, write }: AccessRow): { read: string; write: string | undefined } {
    return { read: this.#views.nameOf(read) ?? this.#views.empty, write: this.#views.nameOf(write) };
  }
}

const patternOf = ({ context, isPrefix }: Rule) => `${context}${isPrefix ? '*' : ''}`;
const isSame = (a: object, b: object) => JSON.stringify(a) === JSON.stringify(b);
const hasSameViews = (a: AccessRow, b: AccessRow | undefined) => a.read === b?.read && a.write === b.write;
