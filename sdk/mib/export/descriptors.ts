import { toAscii } from './quoted-text.js';

// RFC 2578 3.1 and 7.1.1: letters and digits, the first a lower-case letter.
const MAX_LENGTH = 64;
export const isDescriptor = (text: string) => /^[a-z][a-zA-Z\d]*$/.test(text) && text.length <= MAX_LENGTH;

/** Net-SNMP takes these for keywords wherever they stand, and silently drops such a label. */
export const KEYWORDS: readonly string[] = ['current', 'obsolete', 'mandatory', 'optional'];

export const capitalized = (word: string) => word.charAt(0).toUpperCase() + word.slice(1);

/** The runs of letters and digits in any text. */
export function wordsOf(text: string): string[] {
  return (
    toAscii(text)
      .replace(/<U\+\w+>/g, ' ')
      .match(/[a-z\d]+/gi) ?? []
  );
}

/** `queue_depth` as `QueueDepth`, to follow another word. Empty if the text has no letter or digit. */
export function pascalCase(text: string): string {
  const words = wordsOf(text);
  return words.map((word) => capitalized(/[a-z]/.test(word) ? word : word.toLowerCase())).join('');
}

/** `Half-open` as `halfOpen`. `lead` goes before a text that would not start with a letter. */
export function camelCase(text: string, lead: string): string {
  if (isDescriptor(text)) return text;
  const joined = pascalCase(text);
  return /^[A-Z]/.test(joined)
    ? joined.replace(/^[A-Z]+?(?=[A-Z][a-z]|[^A-Z]|$)/, (s) => s.toLowerCase())
    : lead + joined;
}

/** Hands out names that differ in more than case, since some tools ignore it. */
export class Descriptors {
  readonly #taken: Set<string>;

  constructor(reserved: Iterable<string> = []) {
    this.#taken = new Set(Array.from(reserved, (name) => name.toLowerCase()));
  }

  /** `stem` and `ending`, cut to length. If that is taken, `mark` goes between them, and then a count too. */
  claim(stem: string, mark: string, ending = ''): string {
    for (let attempt = 0; ; attempt++) {
      const tail = (attempt === 0 ? '' : mark.slice(-20)) + (attempt > 1 ? `n${attempt}` : '') + ending;
      const name = stem.slice(0, MAX_LENGTH - tail.length) + tail;
      if (this.#taken.has(name.toLowerCase())) continue;
      this.#taken.add(name.toLowerCase());
      return name;
    }
  }
}
