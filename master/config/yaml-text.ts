import { Refusal, refusal } from './faults.js';
import { lineAt } from './text-file.js';
import { parseSyntax } from './yaml-syntax.js';
import { buildTree, type Value } from './yaml-tree.js';

const TAB_WIDTHS = [2, 4, 8];

/**
 * Parses YAML that may be indented with tabs, which YAML forbids. How wide the author saw them is unknown, so they are
 * accepted when every usual width that parses gives the same values.
 */
export function parseYaml(text: string): Value {
  // Text pasted from a web page has these. YAML would make them part of a key, and nest that key elsewhere.
  const noBreak = text.search(/^[ \t-]*(\w+:)?\u00a0/m);
  if (noBreak >= 0) throw refusal(lineAt(text, noBreak), 'this line has a no-break space; use ordinary spaces');

  const asWritten = attempt(text);
  if (!(asWritten instanceof Refusal)) return asWritten;
  const firstTab = text.search(/^[ -]*\t/m);
  if (firstTab < 0) throw asWritten;

  const attempts = TAB_WIDTHS.map((width) => attempt(expandTabs(text, width)));
  const [tree, ...others] = attempts.filter((each): each is Value => !(each instanceof Refusal));
  if (!tree) throw furthest(attempts as Refusal[]);
  if (others.every((other) => JSON.stringify(other) === JSON.stringify(tree))) return tree;
  throw refusal(lineAt(text, firstTab), 'the meaning depends on how wide a tab is; indent with spaces only');
}

function attempt(text: string): Value | Refusal {
  try {
    return buildTree(parseSyntax(text));
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

function expandTabs(text: string, width: number): string {
  return text.replace(/^[ \t-]+/gm, (indent) =>
    indent.split('\t').reduce((done, next) => done + ' '.repeat(width - (done.length % width)) + next),
  );
}

/** The width that got furthest is likely the author's, so its fault is a real one. */
function furthest(refusals: readonly Refusal[]): Refusal {
  const line = ({ faults }: Refusal) => faults[0]?.line ?? 0;
  return refusals.reduce((best, each) => (line(each) > line(best) ? each : best));
}
