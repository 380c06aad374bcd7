import { isUtf8 } from 'node:buffer';
import { firstWhere } from '../objects/search.js';
import type { Diagnostic } from './model.js';

/** A MIB's text. A code page can only garble comments and descriptions, so one is guessed and not refused. */
export function decodeMib(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  // As a stream, because some releases of Node otherwise take windows-1252 for Latin-1.
  const text = new TextDecoder(encoding).decode(bytes, { stream: encoding === 'windows-1252' });
  return withLineFeeds(text);
}

function withLineFeeds(text: string): string {
  return /[\r\n]/.test(text) ? text.replace(/\r{1,2}\n|\r/g, '\n') : text.replace(/[\u0085\u2028]/g, '\n');
}

/** The foot of one page of an RFC and the head of the next. */
const PAGE_BREAK = /^\w[^\n"{}]{0,100}\[Page \d+\](?:\s{1,200}^\f?(?:RFC \d+|Internet.Draft) [^\n"{}]{0,100}$)?/gim;

/** Keeps the line breaks, so that positions stay true. */
function withoutPageBreaks(text: string): string {
  return text.includes('[Page ') ? text.replace(PAGE_BREAK, (found) => found.replace(/[^\n]/g, '')) : text;
}

function encodingOf(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // With no mark, UTF-16 shows in the zero halves of its ASCII characters.
  const sample = bytes.subarray(0, 512);
  const zeros = (parity: number) => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (zeros(1) > sample.length / 4) return 'utf-16le';
  if (zeros(0) > sample.length / 4) return 'utf-16be';
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  return hasMark || isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

/** More than this are counted, not kept, so that a file of noise takes no more memory than a good one. */
const MAX_DIAGNOSTICS = 1000;

/** One file, and what has been found wrong with it. */
export class Source {
  readonly file: string;
  readonly text: string;
  readonly #found = new Map<string, Diagnostic>();
  readonly #counts = { warning: 0, error: 0 };
  #lineStarts: number[] | undefined;
  #hasLoss = false;

  constructor(file: string, text: string) {
    this.file = file;
    this.text = withoutPageBreaks(withLineFeeds(text));
  }

  /** Whether some text that defines a name could not be read at all. */
  get hasLoss(): boolean {
    return this.#hasLoss;
  }

  get diagnostics(): Diagnostic[] {
    const kept = [...this.#found.values()].sort((a, b) => a.line - b.line || a.column - b.column);
    const more = (['warning', 'error'] as const).filter((severity) => this.#counts[severity] > MAX_DIAGNOSTICS);
    return [
      ...kept,
      ...more.map((severity) =>
        this.describe(severity, this.text.length, `${this.#counts[severity] - MAX_DIAGNOSTICS} more are not shown`),
      ),
    ];
  }

  warn(at: number, message: string): void {
    this.#add('warning', at, message);
  }

  error(at: number, message: string): void {
    this.#add('error', at, message);
  }

  /** An error through which a name goes unseen. */
  lose(at: number, message: string): void {
    this.#hasLoss = true;
    this.error(at, message);
  }

  describe(severity: Diagnostic['severity'], at: number, message: string): Diagnostic {
    this.#lineStarts ??= [0, ...Array.from(this.text.matchAll(/\n/g), ({ index }) => index + 1)];
    const line = firstWhere(this.#lineStarts, (start) => start > at);
    return { severity, file: this.file, line, column: at - (this.#lineStarts[line - 1] as number) + 1, message };
  }

  #add(severity: Diagnostic['severity'], at: number, message: string): void {
    const key = `${at} ${message}`;
    if (!this.#found.has(key) && ++this.#counts[severity] <= MAX_DIAGNOSTICS)
      this.#found.set(key, this.describe(severity, at, message));
  }
}

/** What keeps one definition, or one part of it, from being understood. Not an Error, which would cost a stack trace. */
export class Fault {
  readonly source: Source;
  readonly at: number;
  readonly message: string;

  constructor(source: Source, at: number, message: string) {
    this.source = source;
    this.at = at;
    this.message = message;
  }
}

/** Text from a MIB, fit for a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 64 ? `${text.slice(0, 64)}...` : text);
}
