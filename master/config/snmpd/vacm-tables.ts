import { SecurityModel } from '../../access/principal.js';
import type { Line } from './conf.js';

export interface AccessIndex {
  readonly group: string;
  readonly context: string;
  readonly model: number;
  readonly level: number;
}

/** A row of snmpd's vacmAccessTable. It uses no notify view. */
export interface AccessRow extends AccessIndex {
  isPrefix: boolean;
  read: string;
  write: string;
  readonly line: Line;
}

/** A com2sec line, or what a short form makes of itself. */
export interface CommunityRow {
  readonly community: string;
  readonly networks: readonly string[];
  readonly deny: boolean;
  readonly securityName: string;
  readonly context: string;
  readonly line: Line;
}

/** snmpd's tables of groups and rules, with its own way to choose among rows, which is not quite RFC 3415's. */
export class VacmTables {
  readonly communities: CommunityRow[] = [];
  readonly #members = new Map<string, { group: string; line: Line }>();
  /** By group, then by context. Sorted by model and level, and then in the order of their lines. */
  readonly #rules = new Map<string, Map<string, AccessRow[]>>();
  /** Who may be a user. */
  readonly userNames = new Set<string>();

  /** Returns the earlier row that it gives way to, if there is one. */
  addMember(model: number, securityName: string, group: string, line: Line): { group: string; line: Line } | undefined {
    if (model === SecurityModel.usm || model === SecurityModel.any) this.userNames.add(securityName);
    const earlier = this.#members.get(`${model} ${securityName}`);
    if (!earlier) this.#members.set(`${model} ${securityName}`, { group, line });
    return earlier;
  }

  memberOf(model: number, securityName: string): { group: string; line: Line } | undefined {
    return this.#members.get(`${SecurityModel.any} ${securityName}`) ?? this.#members.get(`${model} ${securityName}`);
  }

  /** Returns the earlier row that it gives way to, if there is one. */
  addRule(row: AccessRow): AccessRow | undefined {
    const contexts = this.#rules.get(row.group) ?? new Map<string, AccessRow[]>();
    const rows = contexts.get(row.context) ?? [];
    this.#rules.set(row.group, contexts.set(row.context, rows));
    const earlier = rows.find(
      ({ model, level, isPrefix }) => model === row.model && level === row.level && isPrefix === row.isPrefix,
    );
    if (earlier) return earlier;
    rows.push(row);
    rows.sort((a, b) => a.model - b.model || a.level - b.level);
    return undefined;
  }

  /** Those that a group's rules name, shortest first. */
  contextsOf(group: string): string[] {
    return [...(this.#rules.get(group)?.keys() ?? [])].sort((a, b) => a.length - b.length);
  }

  /** The row that decides a request. With `isLonger`, for a context that starts with this one and has no rows. */
  choose({ group, context, model, level }: AccessIndex, isLonger = false): AccessRow | undefined {
    let best: AccessRow | undefined;
    for (let length = 0; length <= context.length; length++) {
      for (const row of this.#rules.get(group)?.get(context.slice(0, length)) ?? []) {
        const fits = row.isPrefix || (length === context.length && !isLonger);
        const applies = fits && (row.model === model || row.model === SecurityModel.any) && row.level <= level;
        if (applies && (!best || outranks(row, best))) best = row;
      }
    }
    return best;
  }
}

/** Any one advantage over the best so far is enough. */
function outranks(row: AccessRow, best: AccessRow): boolean {
  return (
    (best.model === SecurityModel.any && row.model !== SecurityModel.any) ||
    (best.isPrefix && (!row.isPrefix || row.context.length > best.context.length)) ||
    row.level > best.level
  );
}
