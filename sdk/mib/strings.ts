import type { Source } from './source.js';

const BEFORE_TEXT = 'DESCRIPTION|REFERENCE|UNITS|DISPLAY-HINT|REVISION|CONTACT-INFO|ORGANIZATION|LAST-UPDATED';
const CLAUSE = `${BEFORE_TEXT}|SYNTAX|INDEX|AUGMENTS|DEFVAL|(?:MAX-)?ACCESS|STATUS`;
const CONFORMANCE = 'MODULE|GROUP|OBJECT|SUPPORTS|VARIATION';

/** What follows a quote that really ends its string. */
const AFTER_A_STRING = new RegExp(
  String.raw`\s*(?:::=|\}(?!")|$|(?:${CLAUSE}|${CONFORMANCE})[\s{])|\s+--|--[^"\n]{0,200}\n`,
  'y',
);
/** Where a string must have ended, if its closing quote is missing. */
const NEXT_CLAUSE = new RegExp(String.raw`\n[ \t]*(?:${CLAUSE})\b|::=\s{0,80}[{\d]`);
const QUOTE_OR_CODE = new RegExp(String.raw`"|\n[ \t]*(?:${CLAUSE})\b|::=|-(?:TYPE|IDENTITY|GROUP|COMPLIANCE)\s`, 'g');
/** A string that ends like this has run on to the opening quote of the next. */
const BEFORE_A_STRING = new RegExp(String.raw`\s(?:${BEFORE_TEXT}|DEFVAL\s*\{)\s*$`);
const END_OF_DEFINITION = /::=\s{0,80}(?:\{[^{}]{1,200}\}|\d)/;

/** Reads the string whose opening quote is at `start`. Its quotes may be unbalanced, typographic, or within it. */
export function readString(source: Source, start: number): { value: string; end: number } {
  const { text } = source;
  const isPlain = text[start] === '"';
  if (!isPlain) source.warn(start, 'this string has typographic quotes');
  let close: number | undefined = search(isPlain ? /"/g : /["“”]/g, text, start + 1)?.index;
  const first = text.slice(start + 1, close);
  const isClosed = (quote: number) => search(AFTER_A_STRING, text, quote + 1) !== null;
  if (close !== undefined && isClosed(close)) return { value: first, end: close + 1 };

  const ranOn = close === undefined || BEFORE_A_STRING.test(first.slice(-200)) || END_OF_DEFINITION.test(first);
  const cut = ranOn ? first.search(NEXT_CLAUSE) : -1;
  if (cut >= 0) {
    // Otherwise all text would pass for code from here on, and one object could be given the OID of another.
    source.warn(start, 'this string has no closing quote, and is taken to end before the next clause');
    return { value: first.slice(0, cut).trimEnd().replace(/”$/, ''), end: start + 1 + cut };
  }
  if (close === undefined) {
    source.lose(start, 'this string has no closing quote, so the rest of the file is lost in it');
    return { value: first, end: text.length };
  }

  do {
    const next: RegExpExecArray | null = search(QUOTE_OR_CODE, text, close + 1);
    if (next?.[0] !== '"') break;
    close = next.index;
  } while (!isClosed(close));
  const value = text.slice(start + 1, close);
  // In ASN.1, `""` within a string stands for one quote.
  if (value.replaceAll('""', '').includes('"')) source.warn(start, 'this string has quotes in it');
  return { value: value.replaceAll('""', '"'), end: close + 1 };
}

function search(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(text);
}
