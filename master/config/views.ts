import { formatOid } from '../../sdk/smi/oid.js';
import type { ViewFamily } from '../access/view.js';
import { refusal } from './faults.js';
import { checkName } from './grants.js';
import { dictionary, list, type Place, type Reader } from './reader.js';
import { section } from './section.js';
import { formatFamily, readFamily } from './view-family.js';
import type { Entry, Value } from './yaml-tree.js';

export const ALL = 'all';
export const EVERYTHING = [0, 1, 2].map((root) => ({ subtree: [root], mask: new Uint8Array(), included: true }));

export const views: Reader<[string, ViewFamily[]][]> = dictionary(readView);

export function withBuiltInViews(configured: [string, ViewFamily[]][] = []): Map<string, readonly ViewFamily[]> {
  return new Map([[ALL, EVERYTHING], ...configured]);
}

function readView({ key, line, value }: Entry, place: Place): Promise<ViewFamily[]> {
  if (key === ALL) throw refusal(line, 'the view "all" is built in and cannot be redefined; choose another name');
  checkName(key, 'view', line);
  return readFamilies(value, place);
}

/** `include` and `exclude`. */
export async function readFamilies(value: Value, place: Place): Promise<ViewFamily[]> {
  // RFC 3415 4: a view's rows are indexed by subtree, so each subtree has one mask and one type.
  const rows = new Map<string, { family: ViewFamily; line: number }>();
  const families = (included: boolean) =>
    list(async (item, itemPlace) => {
      const family = { ...(await readFamily(item, itemPlace)), included };
      const subtree = formatOid(family.subtree);
      const first = rows.get(subtree);
      if (!first) rows.set(subtree, { family, line: item.line });
      else if (first.family.included !== included || formatFamily(first.family) !== formatFamily(family)) {
        throw refusal(
          item.line,
          `the subtree ${subtree} has another meaning on line ${first.line}; keep one of the two`,
        );
      }
    });
  await section({ include: families(true), exclude: families(false) })(value, place);
  return Array.from(rows.values(), ({ family }) => family);
}
