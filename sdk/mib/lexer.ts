import type { Source } from './source.js';

export interface Token {
  /** A `binary` is `'0F'H` or `'01'B`, and its text is the digits followed by that letter in upper case. */
  readonly kind: 'word' | 'number' | 'string' | 'binary' | 'sign';
  readonly text: string;
  readonly at: number;
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: DOS editors end a file with Ctrl-Z.
const BLANK = /[\s\0\x1a\u200b]+/y;
/** Two dashes end a word, since they begin a comment. */
const WORD = /[\p{L}\p{N}_](?:[\p{L}\p{N}_]|-(?!-)){0,1023}/uy;
const NEGATIVE = /-\d{1,64}/y;
const BINARY = /['‘’]([^'‘’]{0,4096})['‘’] ?([HhBb])(?![\w-])/y;
const SIGN = /::[ \t]{0,8}=|\.\.|[\s\S]/y;

/** What may follow the second `--` of a line if the author meant that to end the comment, as ASN.1 says it does. */
const LOOKS_LIKE_CODE = new RegExp(
  `^(?:${[
    /[{}(),;|\s]*[{},;][{}(),;|\s]*(?:$|--)/,
    /[{},;]*\s*(?:[\w-]+\s*\(\s*-?\d+\s*\)\s*[,}]*\s*)+(?:$|--|::=)/,
    /(?:[\w-]+\s+)*\d+\s*\}/,
    /(?:\}\s*)?::=\s*[{\d]/,
    /[a-z][\w-]*\s+(?:OBJECT\s+IDENTIFIER\s*(?:::=|$)|(?:OBJECT|NOTIFICATION|TRAP)-(?:TYPE|IDENTITY|GROUP)\s*$)/,
    /(?:SYNTAX|(?:MAX-)?ACCESS|STATUS|INDEX|AUGMENTS|DEFVAL|FROM)\s+[\w{]/,
    /(?:DESCRIPTION|UNITS)\s*(?:"|$)/,
    /[a-z][\w-]*\s*[,}]\s*(?:$|--)/,
  ]
    .map(({ source }) => source)
    .join('|')})`,
);
const MAX_CODE_AFTER_COMMENT = 200;

/** The line on which a string must have ended, if its closing quote is missing. */
const NEXT_CLAUSE =
  /\n[ \t]*(?:::=|(?:SYNTAX|REFERENCE|INDEX|AUGMENTS|DEFVAL|REVISION|DESCRIPTION|(?:MAX-)?ACCESS|STATUS|CONTACT-INFO|ORGANIZATION)\b)/;
/** A string that ends like this has run on to the opening quote of the next. */
const BEFORE_A_STRING = /\n[ \t]*(?:DESCRIPTION|REFERENCE|UNITS|DISPLAY-HINT|REVISION|CONTACT-INFO|ORGANIZATION)\s*$/;

/** Everything becomes some token; the parser says what is out of place. */
export function tokenize(source: Source): Token[] {
  const { text } = source;
  const tokens: Token[] = [];
  let at = 0;
  let lineEnd = -1;
  const match = (pattern: RegExp) => {
    pattern.lastIndex = at;
    return pattern.exec(text);
  };
  const push = (kind: Token['kind'], value: string, length: number) => {
    tokens.push({ kind, text: value, at });
    at += length;
  };

  while (at < text.length) {
    const first = text[at];
    let found = match(BLANK);
    if (found) at += found[0].length;
    else if (first === '-' && text[at + 1] === '-') {
      if (lineEnd < at) lineEnd = endOfLine(text, at);
      at = afterComment(source, at, lineEnd);
    } else if (first === '"' || first === '“' || first === '”') {
      const { value, end } = readString(source, at);
      push('string', value, end - at);
    } else {
      found = match(WORD) ?? match(NEGATIVE);
      const binary = found ? undefined : match(BINARY);
      const [sign] = found || binary ? [''] : (match(SIGN) as RegExpExecArray);
      if (found) push(/^-?\d+$/.test(found[0]) ? 'number' : 'word', found[0], found[0].length);
      else if (binary) push('binary', `${binary[1]?.replace(/\s/g, '')}${binary[2]?.toUpperCase()}`, binary[0].length);
      else push('sign', sign.startsWith('::') ? '::=' : sign, sign.length);
    }
  }
  return tokens;
}

function endOfLine(text: string, at: number): number {
  const end = text.indexOf('\n', at);
  return end < 0 ? text.length : end;
}

/** Most authors take a comment to run to the end of its line, and some rely on a second `--` to end it. */
function afterComment(source: Source, start: number, lineEnd: number): number {
  const line = source.text.slice(start + 2, Math.min(lineEnd, start + 4096));
  const close = line.indexOf('--');
  if (close < 0) return lineEnd;
  const dashes = /^-+\s*/.exec(line.slice(close))?.[0] ?? '';
  const restAt = start + 2 + close + dashes.length;
  const rest = source.text.slice(restAt, Math.min(lineEnd, restAt + MAX_CODE_AFTER_COMMENT)).trimEnd();
  // `-- -- name ...` and `---- name ...` are lines that were commented out twice, or under a rule of dashes.
  const isEmpty = line.slice(0, close).trim() === '';
  if (!LOOKS_LIKE_CODE.test(rest)) return lineEnd;
  if (!isEmpty) return restAt;
  source.warn(restAt, 'this follows a doubled "--", and is read as part of the comment');
  return lineEnd;
}

function readString(source: Source, start: number): { value: string; end: number } {
  const { text } = source;
  const closer = text[start] === '"' ? /"/g : /["“”]/g;
  if (text[start] !== '"') source.warn(start, 'this string has typographic quotes');
  closer.lastIndex = start + 1;
  let close = closer.exec(text)?.index;
  // Within a string, `""` stands for one quote.
  while (
    close !== undefined &&
    close > start + 1 &&
    text[close + 1] === '"' &&
    !/^\s*(?:\n|::=)/.test(text.slice(close + 2, close + 80))
  ) {
    closer.lastIndex = close + 2;
    close = closer.exec(text)?.index;
  }

  const value = text.slice(start + 1, close);
  const ranOn =
    close === undefined ||
    (BEFORE_A_STRING.test(value.slice(-200)) && !/^\s*(?:\n|::=)/.test(text.slice(close + 1, close + 2)));
  const cut = ranOn ? value.search(NEXT_CLAUSE) : -1;
  if (cut >= 0) {
    // Otherwise all text would pass for code from here on, and one object could be given the OID of another.
    source.warn(start, 'this string has no closing quote, and is taken to end before the next clause');
    return { value: value.slice(0, cut), end: start + 1 + cut };
  }
  if (close === undefined)
    source.error(start, 'this string has no closing quote, so the rest of the file is lost in it');
  return { value: value.replaceAll('""', '"'), end: (close ?? text.length) + 1 };
}
