const WORD = /[ \t]*(?:"((?:\\.|[^"])*)"?|'((?:\\.|[^'])*)'?|(?!#)((?:\\.|[^ \t])+))/gsy;

/**
 * Splits as snmpd does. A quote counts only at the start of a word, a backslash stands for the next character, and a
 * word that starts with `#` begins a comment.
 */
export function splitWords(text: string): string[] {
  return Array.from(text.matchAll(WORD), ([, double, single, bare]) =>
    (double ?? single ?? bare ?? '').replace(/\\(.)/gs, '$1'),
  );
}

/** For `view` and `access`, in which snmpd knows no quotes. */
export function splitAtSpaces(text: string): string[] {
  return text.split(/[ \t]+/).filter(Boolean);
}

/** Takes `flag` and its value off the front of `words`, if it is there. */
export function takeOption(words: string[], flag: string): string | undefined {
  return words[0] === flag ? words.splice(0, 2)[1] : undefined;
}

/** A field of the persistent file: `0x` and hex digits, or text. */
export function octets(word: string): Buffer {
  return /^0x([\da-f]{2})*$/i.test(word) ? Buffer.from(word.slice(2), 'hex') : Buffer.from(word);
}

/** The same for a name, which snmpd may store with a final NUL. */
export function storedName(word: string): string {
  return octets(word).toString().replace(/\0$/, '');
}

export function usage(form: string): RangeError {
  return new RangeError(`a part is missing or out of place; write ${form}`);
}

export function isYes(text: string): boolean {
  const [word = ''] = splitWords(text);
  if (/^(1|yes|true|on)$/i.test(word)) return true;
  if (/^(0|no|false|off)$/i.test(word)) return false;
  throw new RangeError('the value is neither yes nor no; write one of the two');
}
