import { resolve } from 'node:path';
import { causeAndFix, quote, refusal } from './faults.js';
import { nearest } from './nearest.js';
import type { Place, Reader } from './reader.js';
import type { Value } from './yaml-tree.js';

/** The text of a single value as it was written. Its faults never show the value. */
export function textOf(value: Value, { subject }: Place): string {
  if (value.kind !== 'text') {
    const found = value.kind === 'list' ? 'a list' : 'keys';
    throw refusal(value.line, `${subject} has ${found} where one value belongs; quote text that has YAML punctuation`);
  }
  if (value.plain && value.text === '') {
    throw refusal(value.line, `${subject} has no value; write one, in quotes if it starts with "#"`);
  }
  // The line break that ends a `|` or `>` block is not something its author meant to send.
  return value.multiline ? value.text.replace(/\n$/, '') : value.text;
}

/** A reader made from a parser of trimmed text that throws a RangeError with the cause and the fix. */
export function parsed<Result>(parse: (text: string, place: Place) => Result): Reader<Result> {
  return (value, place) => {
    try {
      return parse(textOf(value, place).trim(), place);
    } catch (error) {
      throw refusalOf(error, value, place);
    }
  };
}

/** A parser's RangeError as a fault of the file. Any other error stays as it is. */
export function refusalOf(error: unknown, value: Value, place: Place): unknown {
  if (!(error instanceof RangeError)) return error;
  // The parser's message shows the value, and with it any secret on the lines that it swallowed.
  if (value.kind === 'text' && value.multiline) {
    return refusal(value.line, `${place.subject} runs on into the next line; check the indentation and the dashes`);
  }
  return refusal(value.line, causeAndFix(error));
}

export function text(maxBytes: number): Reader<string> {
  return (value, place) => {
    const result = textOf(value, place);
    const bytes = Buffer.byteLength(result);
    if (bytes <= maxBytes) return result;
    throw refusal(value.line, `${place.subject} is ${bytes} bytes long; shorten it to ${maxBytes} or fewer`);
  };
}

export function integer(min: number, max: number, what = 'a whole number'): Reader<number> {
  return parsed((digits, { subject }) => {
    const number = /^(\+?\d+(\.0)?|0x[\da-f]+)$/i.test(digits) ? Number(digits) : Number.NaN;
    if (number >= min && number <= max) return number;
    throw new RangeError(`${subject} cannot be ${quote(digits)}; write ${what} from ${min} to ${max}`);
  });
}

/** One of some words, written in any case. With `holdsSecrets`, a value that resembles none of them is not shown. */
export function keyword<const Word extends string>(
  words: readonly Word[],
  { holdsSecrets = false } = {},
): Reader<Word> {
  return parsed((written, { subject }) => {
    const word = words.find((each) => each.toLowerCase() === written.toLowerCase());
    if (word) return word;
    const meant = nearest(written, words);
    const fix = meant ? `did you mean "${meant}"?` : `write one of ${words.join(', ')}`;
    throw new RangeError(`${subject} cannot be ${holdsSecrets && !meant ? 'that' : quote(written)}; ${fix}`);
  });
}

export const boolean: Reader<boolean> = parsed((word, { subject }) => {
  if (/^(true|yes|on)$/i.test(word)) return true;
  if (/^(false|no|off)$/i.test(word)) return false;
  throw new RangeError(`${subject} cannot be ${quote(word)}; write true or false`);
});

export const path: Reader<string> = parsed(resolvePath);

export function resolvePath(written: string, { folder, subject }: Place): string {
  if (written === '' || /\p{Cc}/u.test(written)) {
    throw new RangeError(`${subject} is empty or has a control character; write a path`);
  }
  if (/^~(\/|$)/.test(written)) throw new RangeError(`"~" is not expanded in ${subject}; write the full path`);
  return resolve(folder, written);
}

/** A user or a group. */
export const account: Reader<string> = parsed((name, { subject }) => {
  if (/^(?!-)[^:\p{Cc}]+$/u.test(name)) return name;
  throw new RangeError(`${subject} cannot be ${quote(name)}; write one name or numeric ID`);
});
