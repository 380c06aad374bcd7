import { once } from 'node:events';
import { constants, openSync } from 'node:fs';
import pino from 'pino';
import { describeError, type Log } from '../../sdk/objects/log.js';
import { OperatorError } from '../operator-error.js';
import type { Level } from './throttled-log.js';

/** Where lines go. Without `levels`, all do. */
export type LogTarget = { readonly levels?: readonly Level[] } & (
  | { readonly kind: 'stderr' | 'stdout' }
  | { readonly kind: 'file'; readonly path: string; readonly append?: boolean }
  | { readonly kind: 'syslog'; readonly facility: string }
  | { readonly kind: 'calls'; readonly log: Log }
);

/** Takes pino's lines of JSON without ever blocking. */
export interface Sink {
  write(line: string, level: Level): void;
  /** Resolves once the line just given has been written, or after a second. */
  written?(): Promise<unknown>;
  /** For a file that has been rotated. */
  reopen?(): Promise<void>;
  /** Resolves once every line has been written, or after a second if nobody reads them. */
  close(): Promise<void>;
}

/** Lines are dropped while this much is waiting for whoever reads the log. */
export const MAX_UNWRITTEN_BYTES = 4 * 1024 * 1024;

const { O_WRONLY, O_CREAT, O_APPEND, O_TRUNC } = constants;

export async function openSink(target: LogTarget): Promise<Sink> {
  if (target.kind === 'syslog') return (await import('./syslog.js')).syslogSink(target.facility);
  if (target.kind === 'calls') return callSink(target.log);
  if (target.kind === 'file') return fileSink(target.path, target.append ?? true);
  const format = process[target.kind].isTTY ? (await import('./readable.js')).readable : undefined;
  return descriptorSink(target.kind === 'stdout' ? 1 : 2, format);
}

/** For an application's own log. */
function callSink(log: Log): Sink {
  return {
    write(line, level) {
      const { plugin, subagent = plugin, msg } = JSON.parse(line);
      log[level](subagent === undefined ? msg : `${subagent}: ${msg}`);
    },
    async close() {},
  };
}

function fileSink(path: string, append: boolean): Sink {
  const open = (flags: number) => {
    try {
      return descriptorSink(openSync(path, O_WRONLY | O_CREAT | O_APPEND | flags, 0o640));
    } catch (error) {
      throw new OperatorError(`cannot open the log file: ${describeError(error)}`);
    }
  };
  let sink = open(append ? 0 : O_TRUNC);
  return {
    write: (line, level) => sink.write(line, level),
    async reopen() {
      const previous = sink;
      sink = open(0);
      await previous.close();
    },
    close: () => sink.close(),
  };
}

function descriptorSink(fd: number, format = (line: string) => line): Sink {
  const destination = pino.destination({ fd, sync: false, maxLength: MAX_UNWRITTEN_BYTES });
  // A log that cannot be written is no reason to stop serving, and there is nowhere left to report it.
  destination.on('error', () => {});
  return {
    write: (line) => void destination.write(format(line)),
    written: () => once(destination, 'drain', { signal: AbortSignal.timeout(1000) }).catch(() => {}),
    close: () =>
      new Promise((resolve) => {
        const timer = setTimeout(() => {
          destination.destroy();
          resolve();
        }, 1000);
        destination.once('close', () => resolve(clearTimeout(timer))).end();
      }),
  };
}
