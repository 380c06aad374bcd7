import { isDeepStrictEqual } from 'node:util';
import { describeError } from '../objects/log.js';
import { firstWhere } from '../objects/search.js';
import { afterSubtree, compareOids, formatOid, MAX_OID_LENGTH, MAX_SUBID, type Oid } from '../smi/oid.js';
import type { Varbind } from '../smi/varbind.js';
import type { Reader } from './reader.js';

/** One that leaves a remainder in most tables, and the usual one. */
const REPETITIONS = [7, 50];
const PROBLEMS_PER_OBJECT = 5;

const keyOf = ({ name }: Varbind) => formatOid(name);

/**
 * Reads one object in every way that a manager can, and says where the ways disagree. It is walked before and
 * after, and only what was the same both times is held against it, so live data does not fail the check.
 */
export async function crossCheck(
  reader: Reader,
  subtree: Oid,
  limit: number,
): Promise<{ instances: number; problems: string[] }> {
  try {
    const before = await reader.walk(subtree, { limit });
    const bulks: Varbind[][] = [];
    for (const repetitions of REPETITIONS) bulks.push(await reader.walk(subtree, { repetitions, limit }));
    const probes = await probe(reader, before, subtree);
    const later = new Map((await reader.walk(subtree, { limit })).map((varbind) => [keyOf(varbind), varbind]));

    const lasting = before.filter((varbind) => later.has(keyOf(varbind)));
    const sameRows = lasting.length === before.length && lasting.length === later.size;
    const problems: string[] = [];
    const compare = (way: string, walked: Varbind, other: Varbind | undefined) => {
      const isSteady = isDeepStrictEqual(walked, later.get(keyOf(walked)));
      if (!other) problems.push(`GetNext finds ${keyOf(walked)}, but ${way} does not`);
      else if (other.type !== walked.type) problems.push(`GetNext and ${way} give ${keyOf(walked)} different types`);
      else if (isSteady && !isDeepStrictEqual(other.value, walked.value))
        problems.push(`GetNext and ${way} give ${keyOf(walked)} different values`);
    };

    for (const walked of lasting) compare('Get', walked, probes.gets.get(keyOf(walked)));
    for (const bulk of bulks) {
      const found = new Map(bulk.map((varbind) => [keyOf(varbind), varbind]));
      // If rows came or went, a walk that stops at the limit may stop elsewhere.
      for (const walked of sameRows || bulk.length < limit ? lasting : [])
        compare('GetBulk', walked, found.get(keyOf(walked)));
      const extra = sameRows && bulk.find((varbind) => !later.has(keyOf(varbind)));
      if (extra) problems.push(`GetBulk finds ${keyOf(extra)}, but GetNext does not`);
    }
    if (sameRows) problems.push(...probes.problems);
    return { instances: before.length, problems: [...new Set(problems)].slice(0, PROBLEMS_PER_OBJECT) };
  } catch (error) {
    return { instances: 0, problems: [describeError(error)] };
  }
}

/** Gets each instance, and starts a GetNext at names near it that a walk never starts from. */
async function probe(reader: Reader, walked: readonly Varbind[], subtree: Oid) {
  const end = afterSubtree(subtree);
  const gets = new Map<string, Varbind | undefined>();
  const problems: string[] = [];
  const tried = new Set<string>();
  for (const varbind of walked) {
    const { name } = varbind;
    gets.set(keyOf(varbind), await reader.get(name));
    const parent = name.slice(0, -1);
    for (const start of [parent, [...name, 1], [...parent, MAX_SUBID]]) {
      const expected = successor(walked, start);
      // From before the subtree, another object may come first.
      if (!expected || compareOids(start, subtree) < 0 || start.length > MAX_OID_LENGTH || tried.has(formatOid(start)))
        continue;
      tried.add(formatOid(start));
      const found = await reader.next(start, end);
      if (found && compareOids(found.name, expected.name) === 0) continue;
      problems.push(
        `${keyOf(expected)} follows ${formatOid(start)}, but GetNext gives ${found ? keyOf(found) : 'nothing'}`,
      );
    }
  }
  return { gets, problems };
}

function successor(walked: readonly Varbind[], start: Oid): Varbind | undefined {
  return walked[firstWhere(walked, ({ name }) => compareOids(name, start) > 0)];
}
