import type { Level } from '../../log/throttled-log.js';
import type { Report } from '../runner/messages.js';

/** The thread or process in which one run of a plugin lives. */
export interface Isolate {
  /** Resolves, with the cause, once it has ended and all that it reported has been passed on. */
  readonly ended: Promise<string>;
  /** Asks it to clean up and end. */
  stop(): void;
  kill(): void;
  /** Notes the processes that it has started, so that they end with it. */
  survey(): void;
  /** The bytes that it holds, where the system can tell that without its help. */
  memory?(): number;
}

export interface IsolateListener {
  report(report: Report): void;
  output(level: Level, line: string): void;
}

export const MEGABYTE = 1024 * 1024;

export function overMemoryLimit(limit: number): string {
  return `it passed its memory limit of ${Math.round(limit / MEGABYTE)} MB; mend the leak or raise "memory"`;
}
