import { MAX_REPORTED, quote, refusal } from './faults.js';
import { nearest } from './nearest.js';
import type { Reader } from './reader.js';
import { textOf } from './scalars.js';
import { findEntry } from './section.js';
import type { Value } from './yaml-tree.js';

const MAX_NAMES_SHOWN = 10;

/**
 * The names under a top-level key, as the file has them written, so that a fault in a definition, or in that key
 * itself, is not reported again for each use.
 */
export function namesUnder(root: Value, key: string, builtIn: readonly string[] = []): Set<string> {
  const entries = root.kind === 'mapping' ? root.entries : [];
  const defined = (findEntry(root, key) ?? entries.find((entry) => nearest(entry.key, [key])))?.value;
  return new Set([...builtIn, ...(defined?.kind === 'mapping' ? defined.entries.map((entry) => entry.key) : [])]);
}

/** Reads one of the names that the file defines under `${kind}s`. */
export function definedName(kind: string, names: ReadonlySet<string>): Reader<string> {
  const shown = [...names].slice(0, MAX_NAMES_SHOWN).map(quote).join(', ');
  let misses = 0;
  return (value, place) => {
    const name = textOf(value, place);
    if (names.has(name)) return name;
    // Each search compares with every name, so it is skipped for faults that will not be printed.
    const meant = misses++ < MAX_REPORTED && nearest(name, names);
    if (meant) throw refusal(value.line, `no ${kind} is named ${quote(name)}; did you mean ${quote(meant)}?`);
    // Other agents take community names after `read` and `write`, so the value is not shown.
    const fix = `define it under "${kind}s"${shown && `, or use one of ${shown}`}`;
    throw refusal(value.line, `${place.subject} does not name a ${kind}; ${fix}`);
  };
}
