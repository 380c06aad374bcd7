import { endOfComment } from './comments.js';
import type { Source } from './source.js';
import { readString } from './strings.js';

export interface Token {
  /** A `binary` is `'0F'H` or `'01'B`, and its text is the digits followed by that letter in upper case. */
  readonly kind: 'word' | 'number' | 'string' | 'binary' | 'sign';
  readonly text: string;
  readonly at: number;
}

/** Bounds the memory that a file of noise can take. Real modules have about one token in 20 bytes. */
const MAX_TOKENS = 4_000_000;
const MAX_WORD = 1024;

// biome-ignore lint/suspicious/noControlCharactersInRegex: DOS editors end a file with Ctrl-Z.
const BLANK = /[\s\0\x1a\u200b]+/y;
/** Names should be ASCII. Latin, Greek, Cyrillic and CJK letters are read too, so that a name is not cut in two. */
const LETTERS = /[\w\u00c0-\u04ff\u3040-\ud7a3]+/y;
const BINARY = /['‘’]([^'‘’"]{0,4096})['‘’] ?([HhBb])(?![\w-])/y;
const ASSIGNMENT = /:[: \t]{0,8}=/y;
const DOTS = /\.{2,}/y;
const BEFORE_A_VALUE = new Set(['SYNTAX', 'ACCESS', 'MAX-ACCESS', 'STATUS', 'FROM', 'ENTERPRISE', '::=']);

/** Everything becomes some token; the parser says what is out of place. */
export function tokenize(source: Source): Token[] {
  return new Lexer(source).run();
}

/** END may also be a label, or a word of some stray text. */
export function endsModule(text: string, at: number): boolean {
  return (
    /(?:^|[\n};])[ \t]*$/.test(text.slice(Math.max(at - 80, 0), at)) && !/^\s*\(/.test(text.slice(at + 3, at + 11))
  );
}

class Lexer {
  readonly #source: Source;
  readonly #text: string;
  readonly #tokens: Token[] = [];
  #at = 0;
  #lineEnd = -1;
  /** Only a module's own text has strings, so a lone quote in the prose around it hides nothing. */
  #place: 'prose' | 'module' | 'macro' = 'prose';
  #isInOid = false;

  constructor(source: Source) {
    this.#source = source;
    this.#text = source.text;
  }

  run(): Token[] {
    const text = this.#text;
    while (this.#skipBlanks() < text.length) {
      if (this.#tokens.length === MAX_TOKENS) {
        this.#source.lose(this.#at, `the file has more than ${MAX_TOKENS} words and signs, and is not read past here`);
        break;
      }
      const first = text[this.#at] as string;
      if (first === '-' && text[this.#at + 1] === '-') this.#comment();
      else if (this.#place === 'module' && (first === '"' || first === '“' || first === '”')) {
        const { value, end } = readString(this.#source, this.#at);
        this.#push('string', value, end);
      } else if (!this.#word()) this.#sign(first);
    }
    return this.#tokens;
  }

  #skipBlanks(): number {
    this.#at = this.#endOf(BLANK, this.#at);
    return this.#at;
  }

  /** `from` itself if the pattern does not match there. */
  #endOf(pattern: RegExp, from: number): number {
    pattern.lastIndex = from;
    return pattern.test(this.#text) ? pattern.lastIndex : from;
  }

  #back(count: number): string {
    const token = this.#tokens[this.#tokens.length - count];
    return token && token.kind !== 'string' ? token.text : '';
  }

  #push(kind: Token['kind'], text: string, end: number): void {
    this.#tokens.push({ kind, text, at: this.#at });
    this.#at = end;
  }

  #comment(): void {
    if (this.#lineEnd < this.#at) this.#lineEnd = this.#text.indexOf('\n', this.#at);
    if (this.#lineEnd < 0) this.#lineEnd = this.#text.length;
    const isValueDue = this.#isInOid || BEFORE_A_VALUE.has(this.#back(1));
    this.#at = endOfComment(this.#source, this.#at, this.#lineEnd, isValueDue);
  }

  #word(): boolean {
    const text = this.#text;
    const isNegative = text[this.#at] === '-' && /\d/.test(text[this.#at + 1] ?? '');
    let end = this.#endOf(LETTERS, this.#at + (isNegative ? 1 : 0));
    if (end === this.#at) return false;
    // Two dashes end a word, since they begin a comment.
    while (text[end] === '-' && text[end + 1] !== '-') end = this.#endOf(LETTERS, end + 1);
    const word = text.slice(this.#at, end);
    this.#notePlace(word);
    if (word.length > MAX_WORD) this.#push('sign', word.slice(0, MAX_WORD), end);
    else this.#push(/^-?\d+$/.test(word) ? 'number' : 'word', word, end);
    return true;
  }

  #notePlace(word: string): void {
    const isHeader = word === 'BEGIN' && this.#place === 'prose' && [1, 2].some((n) => this.#back(n) === 'DEFINITIONS');
    if (word === 'BEGIN' && this.#back(2) === 'MACRO' && this.#place === 'module') this.#place = 'macro';
    else if (isHeader) this.#place = 'module';
    else if (word === 'END' && this.#place === 'macro') this.#place = 'module';
    else if (word === 'END' && endsModule(this.#text, this.#at)) this.#place = 'prose';
  }

  #sign(first: string): void {
    const at = this.#at;
    if (first === '{' || first === '}') this.#isInOid = first === '{' && this.#back(1) === '::=';
    const end = this.#endOf(first === ':' ? ASSIGNMENT : first === '.' ? DOTS : BINARY, at);
    const written = this.#text.slice(at, end);
    if (end === at) this.#push('sign', first, at + 1);
    else if (first === '.') this.#push('sign', '..', end);
    else if (first !== ':') this.#push('binary', written.replace(/[\s'‘’]/g, '').toUpperCase(), end);
    else {
      if (this.#back(1) === 'DEFINITIONS' || this.#back(1) === 'TAGS') this.#place = 'module';
      if (written !== '::=' && this.#place === 'module') this.#source.warn(at, 'this should be written ::=');
      this.#push('sign', '::=', end);
    }
  }
}
