import { type Fault, quote, type Refusal, readEach, refusal } from './faults.js';
import { nearest } from './nearest.js';
import { duplicateKey, entriesOf, type Place, type Reader } from './reader.js';
import type { Entry, Value } from './yaml-tree.js';

type Fields = Readonly<Record<string, Reader<unknown>>>;

type Section<F extends Fields, Required extends keyof F> = {
  [Key in keyof F]?: NonNullable<Awaited<ReturnType<F[Key]>>>;
} & { [Key in Required]: Awaited<ReturnType<F[Key]>> };

export interface SectionRules<Key, Required extends PropertyKey> {
  /** Keys that must be there, each with an example of its value. */
  readonly required?: Readonly<Record<Required, string>>;
  /** The key that a bare value in place of the section stands for. */
  readonly shorthand?: Key;
  /** A slip can turn a secret into a key here, so a key is shown only if it resembles a valid one. */
  readonly holdsSecrets?: boolean;
}

type Rules = SectionRules<PropertyKey, string>;

/** A mapping with a fixed set of keys, in any letter case. Keys that are absent are left out of the result. */
export function section<F extends Fields, Required extends keyof F & string = never>(
  fields: F,
  rules: SectionRules<keyof F, Required> = {},
): Reader<Section<F, Required>> {
  return async (value, place) => {
    const { matched, faults } = matchKeys(value, place, Object.keys(fields), rules);
    const read = async ([key, entry]: [string, Entry]) => [
      key,
      await fields[key]?.(entry.value, { ...place, subject: quote(key) }),
    ];
    const pairs = await readEach(matched, read, faults);
    return Object.fromEntries(pairs.filter(([, result]) => result !== undefined));
  };
}

function matchKeys(value: Value, place: Place, keys: readonly string[], rules: Rules) {
  const matched = new Map<string, Entry>();
  const faults: Fault[] = [];
  const mistyped = new Set<string | undefined>();
  for (const entry of sectionEntries(value, place, keys, rules)) {
    const key = keys.find((each) => isKey(entry, each));
    const first = key && matched.get(key);
    if (!key) {
      const meant = nearest(entry.key, keys);
      mistyped.add(meant);
      faults.push({ line: entry.line, message: describeUnknown(entry, meant, keys, rules) });
    } else if (!first) matched.set(key, entry);
    else if (!entry.merged) faults.push({ line: entry.line, message: duplicateKey(key, first.line) });
  }
  for (const [key, example] of Object.entries(rules.required ?? {})) {
    if (matched.has(key) || mistyped.has(key)) continue;
    faults.push({ line: value.line, message: `"${key}" is missing; add it, as in "${key}: ${example}"` });
  }
  return { matched, faults };
}

function sectionEntries(value: Value, place: Place, keys: readonly string[], rules: Rules): readonly Entry[] {
  if (rules.shorthand && value.kind === 'text') {
    return [{ key: String(rules.shorthand), line: value.line, value, merged: false }];
  }
  const [key = 'key'] = keys;
  return entriesOf(value, place, `${key}: ${rules.required?.[key] ?? '...'}`);
}

function describeUnknown(entry: Entry, meant: string | undefined, keys: readonly string[], rules: Rules): string {
  if (meant) return `unknown key ${quote(entry.key)}; did you mean "${meant}"?`;
  // `key value` or `key=value` with a colon further on swallows the value, whatever section it is in.
  const shown = rules.holdsSecrets
    ? '(not shown, in case it is a secret)'
    : quote(entry.key.replace(/[ =:].+/s, '...'));
  return `unknown key ${shown}; the keys here are ${keys.join(', ')}`;
}

/** The entry for `key`, for a rule that needs its line or that spans several keys. */
export function findEntry(value: Value, key: string): Entry | undefined {
  return value.kind === 'mapping' ? value.entries.find((entry) => isKey(entry, key)) : undefined;
}

/** A fault on the line of `key`, or on the section's own if it has no such key. */
export function refusalAt(value: Value, key: string, message: string): Refusal {
  return refusal((findEntry(value, key) ?? value).line, message);
}

function isKey(entry: Entry, key: string): boolean {
  return entry.key.trim().toLowerCase() === key.toLowerCase();
}
