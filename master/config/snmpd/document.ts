import type { Value } from '../yaml-tree.js';

/** A part of the YAML that an snmpd.conf stands for. What is undefined is left out. */
export type Draft = string | number | boolean | undefined | object;

class Placed {
  constructor(
    readonly line: number,
    readonly draft: Draft,
  ) {}
}

/** Marks a part as coming from a line. Parts within it come from the same, unless they are marked themselves. */
export function at({ id }: { readonly id: number }, draft: Draft): Draft {
  return new Placed(id, draft);
}

/** Undefined for an empty list or section. */
export function unlessEmpty<Part extends object>(part: Part): Part | undefined {
  const values = part instanceof Map ? [...part.values()] : Object.values(part);
  return values.some((value) => value !== undefined) ? part : undefined;
}

/** For the readers. A Map is a section whose keys the operator chose. */
export function toValue(draft: Draft, line: number): Value {
  if (draft instanceof Placed) return toValue(draft.draft, draft.line);
  if (Array.isArray(draft)) return { kind: 'list', line, items: draft.map((item) => toValue(item, line)) };
  if (typeof draft !== 'object') {
    return { kind: 'text', line, text: String(draft), plain: false, multiline: false, idleAnchor: false };
  }
  const entries = entriesOf(draft).map(([key, part]) => {
    const value = toValue(part, line);
    return { key, line: value.line, value, merged: false };
  });
  return { kind: 'mapping', line, entries };
}

/** For printing. */
export function toData(draft: Draft): unknown {
  if (draft instanceof Placed) return toData(draft.draft);
  if (Array.isArray(draft)) return draft.map(toData);
  if (typeof draft !== 'object') return draft;
  return new Map(entriesOf(draft).map(([key, part]) => [key, toData(part)]));
}

function entriesOf(section: object): [string, Draft][] {
  const entries: [string, Draft][] = section instanceof Map ? [...section] : Object.entries(section);
  return entries.filter(([, part]) => (part instanceof Placed ? part.draft : part) !== undefined);
}
