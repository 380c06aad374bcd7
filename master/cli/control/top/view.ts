import { escapeControls } from '../../../../sdk/objects/log.js';
import type { Snapshot } from '../../../metrics/snapshot.js';
import { compare, ORDERS, type Order } from './rows.js';
import { summary, table } from './table.js';

export interface Line {
  readonly text: string;
  readonly style?: 'title' | 'alarm' | 'faint';
}

/** The summary, the titles and the keys. */
const FIXED_LINES = 3;

/** What the live view shows, and what its keys do. It knows no terminal. */
export class View {
  #order: Order;
  #latest: Snapshot;
  #earlier: Snapshot | undefined;
  #fault: string | undefined;
  #sinceStart = false;
  #firstRow = 0;
  #pageRows = 1;

  constructor(first: Snapshot, order: Order) {
    this.#latest = first;
    this.#order = order;
  }

  update(snapshot: Snapshot): void {
    [this.#earlier, this.#latest, this.#fault] = [this.#latest, snapshot, undefined];
  }

  /** The last figures stay, faint. */
  fail(cause: string): void {
    this.#fault = escapeControls(cause);
  }

  /** Takes the name that node:readline gives a key. */
  press(key: string | undefined): void {
    const orders = Object.keys(ORDERS) as Order[];
    if (key === 'a') this.#sinceStart = !this.#sinceStart;
    else if (key === 'down' || key === 'j') this.#firstRow++;
    else if (key === 'up' || key === 'k') this.#firstRow--;
    else if (key === 'pagedown' || key === 'space') this.#firstRow += this.#pageRows;
    else if (key === 'pageup') this.#firstRow -= this.#pageRows;
    else if (key === 'end') this.#firstRow = this.#latest.providers.length;
    else if (key === 'home' || key === 's') this.#firstRow = 0;
    if (key === 's') this.#order = orders[(orders.indexOf(this.#order) + 1) % orders.length] as Order;
  }

  lines(width: number, height: number): Line[] {
    const reading = compare(this.#latest, this.#sinceStart ? undefined : this.#earlier, this.#order);
    const { length } = reading.rows;
    this.#pageRows = Math.max(height - FIXED_LINES, 1);
    this.#firstRow = Math.max(Math.min(this.#firstRow, length - this.#pageRows), 0);
    const rows = reading.rows.slice(this.#firstRow, this.#firstRow + this.#pageRows);
    const [titles = '', ...texts] = table(rows, width);
    const place = rows.length < length ? `↑↓ ${this.#firstRow + 1}-${this.#firstRow + rows.length} of ${length}  ` : '';
    const lines: Line[] = [
      this.#fault ? { text: `retrying: ${this.#fault}`, style: 'alarm' } : { text: summary(reading) },
      { text: titles.padEnd(width), style: 'title' },
      ...rows.map(({ isPresent, isLate }, i): Line => {
        const style = this.#fault ? 'faint' : isLate ? 'alarm' : isPresent ? undefined : 'faint';
        return { text: texts[i] as string, style };
      }),
      {
        text: `q quit  ${place}s sort (${this.#order})  a ${this.#sinceStart ? 'recent' : 'since start'}`,
        style: 'faint',
      },
    ];
    return lines.slice(0, height).map((line) => ({ ...line, text: [...line.text].slice(0, width).join('') }));
  }
}
