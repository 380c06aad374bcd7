import { EDGES } from './bytes.js';

const NUMBERS = [...EDGES, -1, 2 ** 32, 2n ** 64n, '1e3', '0x10', '007', '1.5', '9'.repeat(400)].map(String);
const MARKS = [...'"\'\\#-.,:;/!*%()[]{}| \t\n\r\fé\u2028', '--', '..', '""', '__proto__', 'constructor'];

/** Words, numbers, single marks, and the space between them. */
export const tokensOf = (text) => text.match(/[A-Za-z][\w-]*|\d+|\s+|./gs) ?? [];

/** Changes whole tokens and lines. New words come from `vocabulary`, and so are ones that the parser knows. */
export function mutateText(random, text, vocabulary) {
  return random.repeatedly(text, (each) => {
    const tokens = tokensOf(each);
    const placeOf = (kind) => random.pick(tokens.flatMap((token, i) => (kind.test(token) ? [i] : []))) ?? 0;
    const edit = (at, count, ...inserted) => tokens.toSpliced(at, count, ...inserted).join('');
    const at = placeOf(/\S/);
    const token = tokens[at] ?? '';
    const lines = each.split('\n');
    const line = random.below(lines.length);
    return random.either(
      () => edit(placeOf(/^\d/), 1, random.pick(NUMBERS)),
      () => edit(placeOf(/^[a-z]/i), 1, random.pick(vocabulary)),
      () => edit(placeOf(/^[a-z]/i), 1, tokens[placeOf(/^[a-z]/i)]),
      () => edit(at, 0, random.pick(vocabulary), ' '),
      () => edit(at, random.below(2), random.pick(MARKS)),
      () => edit(at, random.between(1, 4)),
      () => edit(at, 1, random.pick([token.toUpperCase(), token.toLowerCase(), token.slice(1)])),
      () =>
        edit(
          at,
          0,
          tokens
            .slice(at, at + random.between(1, 4))
            .join('')
            .slice(0, 40)
            .repeat(random.pick([1, 40, 300])),
        ),
      () => tokens.slice(0, at).join(''),
      () => lines.toSpliced(line, 1).join('\n'),
      () => lines.toSpliced(line, 0, random.pick(lines)).join('\n'),
    );
  });
}
