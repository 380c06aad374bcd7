import { formatOid } from '../../sdk/smi/oid.js';
import type { ViewFamily } from '../access/view.js';
import { MAX_REPORTED, quote, refusal } from './faults.js';
import { nearest } from './nearest.js';
import { dictionary, list, type Place, type Reader } from './reader.js';
import { textOf } from './scalars.js';
import { findEntry, section } from './section.js';
import { formatFamily, readFamily } from './view-family.js';
import type { Entry, Value } from './yaml-tree.js';

const ALL = 'all';
const EVERYTHING = [0, 1, 2].map((root) => ({ subtree: [root], mask: new Uint8Array(), included: true }));
const MAX_NAMES_SHOWN = 10;

export const views: Reader<[string, ViewFamily[]][]> = dictionary(readView);

export function withBuiltInViews(configured: [string, ViewFamily[]][] = []): Map<string, readonly ViewFamily[]> {
  return new Map([[ALL, EVERYTHING], ...configured]);
}

async function readView({ key, line, value }: Entry, place: Place): Promise<ViewFamily[]> {
  if (key === ALL) throw refusal(line, 'the view "all" is built in and cannot be redefined; choose another name');
  if (key === '') throw refusal(line, 'this view has no name; give it one');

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

/**
 * Reads the name of a view that the file defines. The names come from the file as written, so that a fault in a
 * view, or in the key `views` itself, is not reported again for each use.
 */
export function viewNameIn(root: Value): Reader<string> {
  const entries = root.kind === 'mapping' ? root.entries : [];
  const defined = (findEntry(root, 'views') ?? entries.find(({ key }) => nearest(key, ['views'])))?.value;
  const names = new Set([ALL, ...(defined?.kind === 'mapping' ? defined.entries.map(({ key }) => key) : [])]);
  const shown = [...names].slice(0, MAX_NAMES_SHOWN).map(quote).join(', ');
  let misses = 0;
  return (value, place) => {
    const name = textOf(value, place);
    if (names.has(name)) return name;
    // Each search compares with every name, so it is skipped for faults that will not be printed.
    const meant = misses++ < MAX_REPORTED && nearest(name, names);
    if (meant) throw refusal(value.line, `no view is named ${quote(name)}; did you mean ${quote(meant)}?`);
    // Other agents take community names after `read` and `write`, so the value is not shown.
    throw refusal(value.line, `${place.subject} does not name a view; define it under "views", or use one of ${shown}`);
  };
}
