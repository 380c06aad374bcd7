export const MAX_LINE_LENGTH = 8192;

/** Turns a program's output into lines for the log. Blank lines are dropped, and endless ones are broken. */
export class LineSplitter {
  readonly #onLine: (line: string) => void;
  #rest = '';

  constructor(onLine: (line: string) => void) {
    this.#onLine = onLine;
  }

  push(text: string): void {
    const lines = (this.#rest + text).split(/\r?\n/);
    this.#rest = (lines.at(-1) as string).length < MAX_LINE_LENGTH ? (lines.pop() as string) : '';
    for (const line of lines) {
      if (line.trim()) this.#onLine(line.slice(0, MAX_LINE_LENGTH));
    }
  }

  end(): void {
    this.push('\n');
  }
}
