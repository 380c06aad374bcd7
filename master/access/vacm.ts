import { View, type ViewFamily } from './view.js';

// RFC 3411 5
export const SecurityModel = { any: 0, v1: 1, v2c: 2 } as const;
export const SecurityLevel = { noAuthNoPriv: 1, authNoPriv: 2, authPriv: 3 } as const;

/** Who asks, as a security model has established it. */
export interface Principal {
  readonly model: number;
  readonly name: string;
  readonly level: number;
}

/** A row of vacmSecurityToGroupTable. */
export interface GroupMember {
  readonly model: number;
  readonly securityName: string;
  readonly group: string;
}

/** A row of vacmAccessTable whose context matches exactly. */
export interface AccessRule {
  readonly group: string;
  readonly context: string;
  readonly model: number;
  readonly level: number;
  readonly read?: string;
  readonly write?: string;
}

export interface VacmTables {
  readonly members: readonly GroupMember[];
  readonly rules: readonly AccessRule[];
  readonly views: ReadonlyMap<string, readonly ViewFamily[]>;
}

export interface Access {
  readonly read: View;
  readonly write: View;
}

/** The view-based access control model (RFC 3415). */
export class Vacm {
  readonly #tables: VacmTables;
  readonly #views: ReadonlyMap<string, View>;
  readonly #decided = new WeakMap<Principal, Map<string, Access>>();

  constructor(tables: VacmTables) {
    this.#tables = tables;
    this.#views = new Map([...tables.views].map(([name, families]) => [name, new View(families)]));
  }

  /** RFC 3415 3.2, for all names at once. Undefined if the principal has no group, or its group no rule here. */
  access(principal: Principal, context: string): Access | undefined {
    const known = this.#decided.get(principal)?.get(context);
    if (known) return known;
    const rule = this.#select(principal, context);
    if (!rule) return undefined;
    const view = (name: string | undefined) => this.#views.get(name ?? '') ?? View.NONE;
    const access = { read: view(rule.read), write: view(rule.write) };
    this.#decided.set(principal, (this.#decided.get(principal) ?? new Map()).set(context, access));
    return access;
  }

  /** vacmAccessTable: a rule for the very security model comes first, and then the one for the highest level. */
  #select({ model, name, level }: Principal, context: string): AccessRule | undefined {
    const group = this.#tables.members.find((member) => member.model === model && member.securityName === name)?.group;
    return this.#tables.rules
      .filter((rule) => rule.group === group && rule.context === context && rule.level <= level)
      .filter((rule) => rule.model === model || rule.model === SecurityModel.any)
      .sort((a, b) => b.model - a.model || b.level - a.level)[0];
  }
}
