import type { Token } from './lexer.js';
import { Fault, quoted, type Source } from './source.js';
import type { Name } from './syntax-tree.js';

/** Reads one stretch of a file's tokens. What it does not find is thrown as a Fault. */
export class TokenReader {
  readonly source: Source;
  readonly #tokens: readonly Token[];
  readonly #end: number;
  position: number;

  constructor(source: Source, tokens: readonly Token[], start = 0, end = tokens.length) {
    this.source = source;
    this.#tokens = tokens;
    this.position = start;
    this.#end = end;
  }

  get done(): boolean {
    return this.position >= this.#end;
  }

  /** Where in the text it is. */
  get at(): number {
    return this.#tokens[Math.min(this.position, this.#end - 1)]?.at ?? 0;
  }

  peek(ahead = 0): Token | undefined {
    return this.position + ahead < this.#end ? this.#tokens[this.position + ahead] : undefined;
  }

  /** There must be one. */
  next(): Token {
    return this.#tokens[this.position++] as Token;
  }

  sees(text: string, ahead = 0): boolean {
    return isText(this.peek(ahead), text);
  }

  /** Steps over these words or signs if they all come next. */
  skip(...texts: string[]): boolean {
    if (!texts.every((text, i) => this.sees(text, i))) return false;
    this.position += texts.length;
    return true;
  }

  expect(text: string): void {
    if (!this.skip(text)) throw this.unexpected(`"${text}"`);
  }

  take(kind: Token['kind'], wanted: string): Token {
    const token = this.peek();
    if (token?.kind !== kind) throw this.unexpected(wanted);
    this.position++;
    return token;
  }

  /** A name, perhaps as `MODULE.name`. */
  name(wanted: string): Name {
    const first = this.take('word', wanted);
    if (!this.sees('.') || this.peek(1)?.kind !== 'word' || !/^[A-Z]/.test(first.text)) return first;
    this.position++;
    return { ...this.take('word', wanted), module: first.text };
  }

  /** What is between a pair of braces, however deeply they nest. */
  braced(): Token[] {
    const { at } = this;
    this.expect('{');
    const start = this.position;
    for (let depth = 1; depth > 0; this.position++) {
      if (this.done) throw new Fault(this.source, at, 'this "{" is never closed');
      if (this.sees('{')) depth++;
      else if (this.sees('}')) depth--;
    }
    return this.#tokens.slice(start, this.position - 1);
  }

  /** The items of a list in braces. A comma too many or too few is a warning. */
  list<Item>(read: () => Item): Item[] {
    this.expect('{');
    const items: Item[] = [];
    for (let commas = 0; ; commas = 0) {
      const { at } = this;
      while (this.skip(',')) commas++;
      const isEnd = this.skip('}');
      const wanted = isEnd || items.length === 0 ? 0 : 1;
      if (commas !== wanted)
        this.source.warn(at, commas > wanted ? 'this comma is one too many' : 'a comma is missing here');
      if (isEnd) return items;
      items.push(read());
    }
  }

  unexpected(wanted: string): Fault {
    const token = this.peek();
    const found = !token ? 'the end of the definition' : token.kind === 'string' ? 'a string' : quoted(token.text);
    return new Fault(this.source, this.at, `expected ${wanted}, found ${found}`);
  }
}

export function isText(token: Token | undefined, text: string): boolean {
  return token?.text === text && token.kind !== 'string';
}

/** The value of a number, or of `'FF'H` or `'11'B`. */
export function integerOf({ kind, text }: Token): bigint | undefined {
  if (kind === 'number' && text.length < 64) return BigInt(text);
  if (kind === 'word' && /^0x[\da-f]{1,32}$/i.test(text)) return BigInt(text);
  if (kind !== 'binary' || !/^(?:[\da-fA-F]{0,32}H|[01]{0,128}B)$/.test(text)) return undefined;
  return BigInt(`${text.endsWith('H') ? '0x0' : '0b0'}${text.slice(0, -1)}`);
}
