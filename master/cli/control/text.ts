import { escapeControls } from '../../../sdk/objects/log.js';
import { print } from '../print.js';

/** Descriptions, errors and values come from subagents, and must not steer the terminal. */
export function safeLines(lines: readonly string[]): string {
  return lines.map(escapeControls).join('\n');
}

export function printLines(lines: readonly string[]): void {
  print(`${safeLines(lines)}\n`);
}

/** Pads all but the last cell of each row. */
export function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [i, cell] of row.slice(0, -1).entries()) widths[i] = Math.max(widths[i] ?? 0, cell.length);
  }
  return rows.map((row) =>
    row
      .map((cell, i) => cell.padEnd(widths[i] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

export function plural(count: number, noun: string, several = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : several}`;
}

export function upTime(seconds: number): string {
  const days = Math.floor(seconds / 86_400);
  return `${days > 0 ? `${days}d ` : ''}${new Date(seconds * 1000).toISOString().slice(11, 19)}`;
}

export function duration(milliseconds: number | undefined): string {
  if (milliseconds === undefined) return '-';
  if (milliseconds < 0.9995) return `${(milliseconds * 1000).toFixed(0)}µs`;
  const [value, unit] = milliseconds < 999.5 ? [milliseconds, 'ms'] : [milliseconds / 1000, 's'];
  return `${value.toFixed(value < 9.95 ? 1 : 0)}${unit}`;
}
