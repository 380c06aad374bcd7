import { emitKeypressEvents, type Key } from 'node:readline';
import type { View } from './view.js';

// The alternate screen, no cursor and no wrapping, which also cuts off names with wide characters.
const ENTER = '\x1b[?1049h\x1b[?25l\x1b[?7l';
const LEAVE = '\x1b[?7h\x1b[?25h\x1b[?1049l';
const STYLES = { title: '\x1b[7m', alarm: process.env.NO_COLOR ? '\x1b[1m' : '\x1b[31m', faint: '\x1b[2m' };
const QUIT_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

/** Shows a view on the terminal, and leaves the terminal as it was however the process ends. */
export class Screen {
  readonly #view: View;

  constructor(view: View) {
    const { stdin, stdout } = process;
    this.#view = view;
    process.on('exit', () => this.#leave());
    for (const signal of QUIT_SIGNALS) process.on(signal, () => process.exit());
    process.on('SIGCONT', () => this.#enter());
    stdout.on('resize', () => this.draw());
    if (stdin.isTTY) {
      // Its terminal has gone.
      stdin.on('error', () => process.exit());
      emitKeypressEvents(stdin);
      stdin.on('keypress', (_text, key: Key) => this.#press(key));
    }
    this.#enter();
  }

  draw(): void {
    const { stdout } = process;
    const height = stdout.rows || 24;
    const lines = this.#view.lines(stdout.columns || 80, height);
    const drawn = lines.map(({ text, style }, i) => `\x1b[${i + 1}H\x1b[K${style ? STYLES[style] : ''}${text}\x1b[m`);
    stdout.write(drawn.join('') + (lines.length < height ? `\x1b[${lines.length + 1}H\x1b[J` : ''));
  }

  #press({ name, ctrl }: Key): void {
    if (ctrl ? name === 'c' || name === 'd' : name === 'q') process.exit();
    if (ctrl && name === 'z') {
      this.#leave();
      // The whole group, as the terminal would, or a shell would go on waiting for npx.
      process.kill(0, 'SIGTSTP');
      this.#enter();
      return;
    }
    this.#view.press(name);
    this.draw();
  }

  #enter(): void {
    if (process.stdin.isTTY) process.stdin.setRawMode(true);
    process.stdout.write(ENTER);
    this.draw();
  }

  #leave(): void {
    process.stdout.write(LEAVE);
    if (process.stdin.isTTY) process.stdin.setRawMode(false);
  }
}
