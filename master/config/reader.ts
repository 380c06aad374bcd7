import { dirname, resolve } from 'node:path';
import type { BackgroundNames } from '../names/background-names.js';
import { quote, readEach, refusal, reportingFaults } from './faults.js';
import { normalizeText, readTextFile } from './text-file.js';
import { parseYaml } from './yaml-text.js';
import { type Entry, isBlank, type Value } from './yaml-tree.js';

/** Turns a YAML value into a part of the model, or throws a Refusal. */
export type Reader<Result> = (value: Value, place: Place) => Result | Promise<Result>;

export interface Place {
  /** As the user typed it. */
  readonly file: string;
  /** Where relative paths start. */
  readonly folder: string;
  /** What a message calls the value: its key in quotes, or `the file`. */
  readonly subject: string;
  /** Absent where an OID must be numbers. */
  readonly names?: BackgroundNames;
  /** A master inside an application can do without an address. */
  readonly isEmbedded?: boolean;
  /** `FILE:LINE`, where the values come from several files. */
  readonly locate?: (line: number) => string;
}

export const FILE_LIMITS = { maxKibibytes: 1024 };

export function readYamlFile<Result>(file: string, reader: Reader<Result>): Promise<Result> {
  return reportingFaults(file, async () => reader(parseYaml(await readTextFile(file, FILE_LIMITS)), topOf(file)));
}

export function readYamlText<Result>(text: string, file: string, reader: Reader<Result>): Promise<Result> {
  return reportingFaults(file, async () => reader(parseYaml(normalizeText(text)), topOf(file)));
}

export function topOf(file: string): Place {
  // What a shell makes of `<(...)` has no folder of its own.
  const isDescriptor = /^\/(dev\/stdin|(dev|proc\/self)\/fd\/\d+)$/.test(file);
  return { file, folder: isDescriptor ? process.cwd() : dirname(resolve(file)), subject: 'the file' };
}

export function originOf({ line }: Pick<Value, 'line'>, place: Place): string {
  return place.locate?.(line) ?? `${place.file}:${line}`;
}

/** Lets a key with no value count as absent. */
export function optional<Result>(reader: Reader<Result>): Reader<Result | undefined> {
  return (value, place) => (isBlank(value) ? undefined : reader(value, place));
}

export interface ListRules<Item> {
  /** The fault to report if the list is empty. */
  readonly ifEmpty?: string;
  /** For items that must not repeat: a name that equal items share. */
  readonly identify?: (item: Item) => string;
}

/** A single value counts as a list of one, and no value as a list of none. */
export function list<Item>(reader: Reader<Item>, { ifEmpty, identify }: ListRules<Item> = {}): Reader<Item[]> {
  return (value, place) => {
    const values = value.kind === 'list' ? value.items : isBlank(value) ? [] : [value];
    if (values.length === 0 && ifEmpty) throw refusal(value.line, ifEmpty);
    const firstLines = new Map<string, number>();
    return readEach(values, async (each) => {
      const item = await reader(each, place);
      if (!identify) return item;
      const name = identify(item);
      const first = firstLines.get(name);
      if (first) throw refusal(each.line, `${quote(name)} is already listed on line ${first}; remove one of the two`);
      firstLines.set(name, each.line);
      return item;
    });
  };
}

/** A mapping whose keys the user chooses. They keep their case, and must not be secrets. */
export function dictionary<Item>(read: (entry: Entry, place: Place) => Item | Promise<Item>): Reader<[string, Item][]> {
  return async (value, place) => {
    const firstLines = new Map<string, number>();
    const pairs = await readEach(entriesOf(value, place), async (entry): Promise<[string, Item][]> => {
      const first = firstLines.get(entry.key);
      if (first && entry.merged) return [];
      if (first) throw refusal(entry.line, duplicateKey(entry.key, first));
      firstLines.set(entry.key, entry.line);
      return [[entry.key, await read(entry, { ...place, subject: quote(entry.key) })]];
    });
    return pairs.flat();
  };
}

/** No value counts as a mapping with no entries. */
export function entriesOf(value: Value, place: Place, example = 'key: value'): readonly Entry[] {
  if (value.kind === 'mapping') return value.entries;
  if (isBlank(value) || (value.kind === 'list' && value.items.length === 0)) return [];
  const found = value.kind === 'list' ? 'a list' : 'a single value';
  throw refusal(value.line, `${place.subject} has ${found} where keys belong; write them as "${example}"`);
}

export function duplicateKey(key: string, firstLine: number): string {
  return `the key ${quote(key)} is already on line ${firstLine}; keep one of the two`;
}
