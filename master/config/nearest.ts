/** The candidate that `word` is most likely a slip or an abbreviation of, if any is close enough. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const typed = fold(word);
  let best: string | undefined;
  let bestDistance = Number.POSITIVE_INFINITY;
  for (const candidate of candidates) {
    const meant = fold(candidate);
    const tolerance = Math.min(Math.max(1, Math.floor(meant.length / 3)), 3);
    const abbreviates = typed.length >= 3 && meant.startsWith(typed);
    if (!abbreviates && Math.abs(typed.length - meant.length) > tolerance) continue;
    const distance = editDistance(typed, meant);
    if ((abbreviates || distance <= tolerance) && distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/** Comparing costs the product of the lengths, and the start of a long name is enough for a hint. */
const MAX_COMPARED = 40;

function fold(word: string): string {
  return word
    .slice(0, MAX_COMPARED)
    .toLowerCase()
    .replace(/[-_\s]/g, '');
}

/** Insertions, deletions, replacements and swaps of neighbours each count as one. */
function editDistance(a: string, b: string): number {
  const at = (row: number[], column: number) => row[column] ?? Number.POSITIVE_INFINITY;
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const replace = at(above, j) + (a[i] === b[j] ? 0 : 1);
      const swap = a[i] === b[j - 1] && a[i - 1] === b[j] ? at(twoAbove, j - 1) + 1 : replace;
      row.push(Math.min(replace, swap, at(above, j + 1) + 1, at(row, j) + 1));
    }
    [twoAbove, above] = [above, row];
  }
  return at(above, b.length);
}
