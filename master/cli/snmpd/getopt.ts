/** Reads a command line as getopt(3) does: flags may be bundled, and a value may be attached or follow. */
export class Getopt {
  /** The words that are no flags, in order. */
  readonly operands: string[] = [];
  readonly #words: string[];
  /** What is left of the present word. */
  #rest = '';

  constructor(words: readonly string[]) {
    this.#words = [...words];
  }

  /** The next flag's letter. That of `--name=value` is `-`, and the rest is its value. */
  next(): string | undefined {
    while (this.#rest === '') {
      const word = this.#words.shift();
      if (word === undefined) return undefined;
      if (word === '--') this.operands.push(...this.#words.splice(0));
      else if (/^-./s.test(word)) this.#rest = word.slice(1);
      else this.operands.push(word);
    }
    const letter = this.#rest.charAt(0);
    this.#rest = this.#rest.slice(1);
    return letter;
  }

  /** What is attached to the flag, perhaps nothing. */
  attached(): string {
    const value = this.#rest;
    this.#rest = '';
    return value;
  }

  /** What is attached to the flag, or else the next word. */
  value(): string | undefined {
    return this.attached() || this.#words.shift();
  }
}
