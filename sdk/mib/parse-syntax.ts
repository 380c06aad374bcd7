import type { Span } from '../smi/syntax.js';
import { Fault, quoted } from './source.js';
import type { Name, WrittenSyntax } from './syntax-tree.js';
import { integerOf, type TokenReader } from './token-reader.js';

/** Each DEFVAL is checked against all of them. */
const MAX_SPANS = 1024;
const TWO_WORDS = ['OCTET STRING', 'OBJECT IDENTIFIER', 'BIT STRING', 'SEQUENCE OF'];

/** RFC 2578 7.1 and 11. Nothing in it recurses, so no nesting is too deep. */
export function parseSyntax(reader: TokenReader): WrittenSyntax {
  const application = parseTag(reader);
  const type = parseTypeName(reader);
  if (type.text === 'SEQUENCE OF') {
    reader.name('the name of a row type');
    return { type };
  }
  // The columns of a row are known by their OIDs, so its SEQUENCE, which often disagrees with them, is not needed.
  if (type.text === 'SEQUENCE' || type.text === 'CHOICE') {
    reader.braced();
    return { type };
  }
  const labels = reader.sees('{') ? parseLabels(reader) : undefined;
  return { type, application, labels, ...parseConstraint(reader) };
}

export function parseTypeName(reader: TokenReader): Name {
  const { at } = reader;
  const written = `${reader.peek()?.text} ${reader.peek(1)?.text}`;
  const pair = TWO_WORDS.find((each) => each === written.toUpperCase());
  if (!pair) return reader.name('a type');
  if (pair !== written) reader.source.warn(at, `this should be written ${pair}`);
  reader.position += 2;
  return { at, text: pair === 'BIT STRING' ? 'BITS' : pair };
}

function parseTag(reader: TokenReader): number | undefined {
  if (!reader.skip('[')) return undefined;
  const isApplication = reader.skip('APPLICATION');
  reader.skip('UNIVERSAL');
  const number = Number(reader.take('number', 'the number of a tag').text);
  reader.expect(']');
  reader.skip('IMPLICIT');
  return isApplication ? number : undefined;
}

function parseLabels(reader: TokenReader): Map<string, number> {
  const labels = new Map<string, number>();
  const numbers = new Set<number>();
  reader.list(() => {
    const { at } = reader;
    const words = [];
    // Some labels are numbers, and some have a space, a dot or a slash in them.
    while (!reader.done && words.length < 8 && !['(', ',', '}'].some((sign) => reader.sees(sign)))
      words.push(reader.next().text);
    if (words.length === 0) throw reader.unexpected('a label');
    reader.expect('(');
    const number = parseBound(reader);
    reader.expect(')');
    const label = words.join('');
    if (words.length > 1) reader.source.warn(at, `this label is not one word, and is read as ${quoted(label)}`);
    if (numbers.has(number)) reader.source.warn(at, `${number} already has a label, which is the one that counts`);
    else {
      if (labels.has(label))
        reader.source.warn(
          at,
          `${quoted(label)} already has a number, so this one is called ${quoted(`${label}-${number}`)}`,
        );
      labels.set(labels.has(label) ? `${label}-${number}` : label, number);
    }
    numbers.add(number);
  });
  return labels;
}

function parseConstraint(reader: TokenReader): Pick<WrittenSyntax, 'range' | 'size'> {
  const { at } = reader;
  const hasOuter = reader.skip('(');
  const isSize = reader.peek()?.kind === 'word' && reader.peek()?.text.toUpperCase() === 'SIZE';
  if (!hasOuter && !isSize) return {};
  if (isSize) reader.position++;
  const hasInner = isSize && reader.skip('(');
  if (isSize && !(hasOuter && hasInner)) reader.source.warn(at, 'this should be written (SIZE (...))');

  const spans: Span[] = [];
  do {
    if (spans.length === MAX_SPANS) throw new Fault(reader.source, at, `this has more than ${MAX_SPANS} ranges`);
    const first = parseBound(reader);
    const second = reader.skip('..') ? parseBound(reader) : first;
    if (second < first) reader.source.warn(at, 'this range ends before it begins, and is read the other way round');
    spans.push([Math.min(first, second), Math.max(first, second)]);
  } while (reader.skip('|') || reader.skip(','));
  if (hasInner) reader.expect(')');
  if (hasOuter) reader.expect(')');
  return isSize ? { size: spans } : { range: spans };
}

function parseBound(reader: TokenReader): number {
  if (reader.skip('MAX')) return Number.POSITIVE_INFINITY;
  if (reader.skip('MIN')) return Number.NEGATIVE_INFINITY;
  const sign = reader.skip('-') ? -1 : 1;
  reader.skip('+');
  const token = reader.peek();
  const value = token && integerOf(token);
  if (value === undefined) throw reader.unexpected('a number');
  reader.position++;
  return sign * Number(value);
}
