import {
  type Alias,
  isAlias,
  isCollection,
  isScalar,
  isSeq,
  type ParsedNode,
  type Scalar,
  visit,
  type YAMLMap,
} from 'yaml';
import { refusal } from './faults.js';
import { MAX_DEPTH, type Syntax, TOO_DEEP } from './yaml-syntax.js';

/** A YAML value that knows its line, with aliases and merges resolved and every scalar still as it was written. */
export type Value = Text | List | Mapping;

export interface Text {
  readonly kind: 'text';
  readonly line: number;
  readonly text: string;
  /** Written without quotes, so YAML would have given it a type. */
  readonly plain: boolean;
  readonly multiline: boolean;
  /** Follows an `&anchor` that no alias uses, which may have been meant as part of the text. */
  readonly idleAnchor: boolean;
}

export interface List {
  readonly kind: 'list';
  readonly line: number;
  readonly items: readonly Value[];
}

export interface Mapping {
  readonly kind: 'mapping';
  readonly line: number;
  /** Its own, repeats included, and then the merged ones in order of precedence. */
  readonly entries: readonly Entry[];
}

export interface Entry {
  readonly key: string;
  readonly line: number;
  readonly value: Value;
  /** Came from `<<`, and so gives way to an earlier entry with the same key. */
  readonly merged: boolean;
}

const MAX_VALUES = 100_000;
/** Long text counts as several values, or aliases to it could multiply without limit. */
const CHARACTERS_PER_VALUE = 64;

/** Whether this is a key's missing value, or YAML's and JSON's way to write one. */
export function isBlank(value: Value): boolean {
  return value.kind === 'text' && value.plain && /^(|~|null|Null|NULL)$/.test(value.text);
}

export function buildTree(syntax: Syntax): Value {
  const root = syntax.document?.contents;
  if (!root) return { kind: 'text', line: 1, text: '', plain: true, multiline: false, idleAnchor: false };
  return new TreeBuilder(root, syntax.lineOf).build(root, 0);
}

class TreeBuilder {
  readonly #lineOf: Syntax['lineOf'];
  readonly #targets = new Map<Alias, ParsedNode | undefined>();
  readonly #aliased: ReadonlySet<ParsedNode | undefined>;
  #values = 0;

  constructor(root: ParsedNode, lineOf: Syntax['lineOf']) {
    this.#lineOf = lineOf;
    // One pass for all aliases: the library's resolve() searches the document for each.
    const anchors = new Map<string, ParsedNode>();
    visit(root, {
      Alias: (_key, alias) => void this.#targets.set(alias, anchors.get(alias.source)),
      Value: (_key, node) => void (node.anchor && anchors.set(node.anchor, node as ParsedNode)),
    });
    this.#aliased = new Set(this.#targets.values());
  }

  build(node: ParsedNode, depth: number): Value {
    const line = this.#lineOf(node.range[0]);
    if (depth > MAX_DEPTH) throw refusal(line, `${TOO_DEEP}, and let no alias refer to a value that it is inside`);
    this.#values += isScalar(node) ? 1 + Math.floor(node.source.length / CHARACTERS_PER_VALUE) : 1;
    if (this.#values > MAX_VALUES) {
      throw refusal(line, `the file has over ${MAX_VALUES} values once its aliases are expanded; use fewer`);
    }
    if (isAlias(node)) {
      const target = this.#targets.get(node);
      if (!target) throw refusal(line, '"*" starts an alias, and no such anchor is above; if it is text, quote it');
      return { ...this.build(target, depth), line };
    }
    if (node.tag && node.tag !== 'tag:yaml.org,2002:str') {
      throw refusal(line, '"!" starts a YAML tag, which has no use here; if it is text, quote it');
    }
    if (isScalar(node)) return this.#text(node, line);
    if (isSeq(node)) return { kind: 'list', line, items: node.items.map((item) => this.build(item, depth + 1)) };
    return { kind: 'mapping', line, entries: this.#entries(node, depth + 1) };
  }

  #text(node: Scalar.Parsed, line: number): Text {
    const plain = node.type === 'PLAIN' && !node.tag;
    const idleAnchor = node.anchor !== undefined && !this.#aliased.has(node);
    if (idleAnchor && plain && node.source === '') {
      throw refusal(line, '"&" starts an anchor, and no value follows it; if it is text, quote it');
    }
    return { kind: 'text', line, text: node.source, plain, multiline: this.#lineOf(node.range[1]) > line, idleAnchor };
  }

  #entries(map: YAMLMap.Parsed, depth: number): Entry[] {
    const own: Entry[] = [];
    const merged: Entry[] = [];
    for (const pair of map.items) {
      const line = this.#lineOf(pair.key.range[0]);
      const key = isCollection(pair.key) ? undefined : this.build(pair.key, depth);
      if (key?.kind !== 'text') throw refusal(line, 'a list or section is used as a key; if it is text, quote it');
      if (!pair.value && key.text === 'socket' && map.items.length === 1)
        throw refusal(line, 'YAML takes {socket} for a section; write it in quotes');
      // This is what `{ name: two,parts }` and `{ name:value }` become.
      if (!pair.value) throw refusal(line, 'an entry has no ": "; write "key: value", and quote text that has a comma');
      const value = this.build(pair.value, depth);
      if (key.plain && key.text === '<<') merged.push(...entriesToMerge(value));
      else own.push({ key: key.text, line, value: key.plain ? value : withoutJsonNull(value), merged: false });
    }
    return own.concat(merged);
  }
}

/** Whoever quotes keys quotes text too, so `"name": null` is a value that went missing, not an easily guessed secret. */
function withoutJsonNull(value: Value): Value {
  return value.kind === 'text' && value.plain && value.text === 'null' ? { ...value, text: '' } : value;
}

function entriesToMerge(value: Value): Entry[] {
  return (value.kind === 'list' ? value.items : [value]).flatMap((source) => {
    if (source.kind !== 'mapping') throw refusal(source.line, '"<<" merges only sections; write "<<: *anchor"');
    // A repeat within the source stays a repeat.
    const seen = new Set<string>();
    return source.entries.map((entry) => {
      const merged = entry.merged || !seen.has(entry.key);
      seen.add(entry.key);
      return { ...entry, merged };
    });
  });
}
