import { groupBy } from '../../sdk/objects/group-by.js';
import type { Configured } from '../datastore/row-table.js';
import type { FamilyRow, MemberRow, RuleRow } from '../datastore/rows.js';
import { type Principal, SecurityModel } from './principal.js';
import { familyOfRow, View } from './view.js';

const MAX_REMEMBERED_CONTEXTS = 4096;

/** The active rows. */
export interface VacmTables {
  readonly members: readonly Configured<MemberRow>[];
  readonly rules: readonly Configured<RuleRow>[];
  readonly families: readonly Configured<FamilyRow>[];
}

/** A view that is absent is RFC 3415's noSuchView. */
export type Access = Readonly<Partial<Record<'read' | 'write' | 'notify', View>>>;

export interface Selection {
  readonly group: string | undefined;
  readonly rule: Configured<RuleRow> | undefined;
}

/** The view-based access control model (RFC 3415), for one state of its tables. */
export class Vacm {
  readonly #groups: ReadonlyMap<string, string>;
  readonly #rules: ReadonlyMap<string, readonly Configured<RuleRow>[]>;
  readonly #families: ReadonlyMap<string, readonly Configured<FamilyRow>[]>;
  readonly #views = new Map<string, View | undefined>();
  readonly #decided = new WeakMap<Principal, Map<string, Access>>();

  constructor({ members, rules, families }: VacmTables) {
    this.#groups = new Map(members.map(({ model, securityName, group }) => [`${model} ${securityName}`, group]));
    this.#rules = groupBy(rules, (rule) => rule.group);
    this.#families = groupBy(families, (family) => family.view);
  }

  /** RFC 3415 3.2, for all names at once. Undefined if the principal has no group, or its group no rule here. */
  access(principal: Principal, context: string): Access | undefined {
    const known = this.#decided.get(principal)?.get(context);
    if (known) return known;
    const { rule } = this.select(principal, context);
    if (!rule) return undefined;
    const access = { read: this.#view(rule.read), write: this.#view(rule.write), notify: this.#view(rule.notify) };
    const decided = this.#decided.get(principal) ?? new Map<string, Access>();
    // Through a proxy, a manager can name any context at all.
    if (decided.size >= MAX_REMEMBERED_CONTEXTS) decided.clear();
    this.#decided.set(principal, decided.set(context, access));
    return access;
  }

  /**
   * The order of vacmAccessTable: a rule for the very security model, then the longest context, then the highest
   * level. No prefix is longer than the context itself, so an exact match needs no step of its own.
   */
  select({ model, name, level }: Principal, context: string): Selection {
    const group = this.#groups.get(`${model} ${name}`);
    const rule = (this.#rules.get(group ?? '') ?? [])
      .filter((rule) => (rule.model === model || rule.model === SecurityModel.any) && rule.level <= level)
      .filter((rule) => (rule.match === 'prefix' ? context.startsWith(rule.context) : context === rule.context))
      .sort((a, b) => b.model - a.model || b.context.length - a.context.length || b.level - a.level)[0];
    return { group, rule };
  }

  #view(name: string): View | undefined {
    if (!this.#views.has(name)) {
      const families = this.#families.get(name)?.map(familyOfRow);
      this.#views.set(name, families && new View(families));
    }
    return this.#views.get(name);
  }
}
