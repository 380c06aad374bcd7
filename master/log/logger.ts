import { once } from 'node:events';
import pino from 'pino';
import { escapeControls } from '../../sdk/objects/log.js';
import type { LogLevel } from '../config/model.js';

export type Logger = pino.Logger;

export interface OpenLog {
  readonly log: Logger;
  /** Resolves once the line just logged has been written, or after a second. */
  written(): Promise<unknown>;
  /** Resolves once every line has been written, or after a second if nobody reads them. */
  close(): Promise<void>;
}

/** Lines are dropped while this much is waiting for whoever reads the log. */
const MAX_UNWRITTEN_BYTES = 4 * 1024 * 1024;

/** Logs to standard error without ever blocking: JSON when piped, readable on a terminal. */
export async function openLog(level: LogLevel): Promise<OpenLog> {
  let isOpen = true;
  const destination = pino.destination({ fd: 2, sync: false, maxLength: MAX_UNWRITTEN_BYTES });
  // A log that cannot be written is no reason to stop serving, and there is nowhere left to report it.
  destination.on('error', () => {});
  const format = process.stderr.isTTY ? await readableFormat() : (line: string) => line;
  const log = pino(
    {
      level,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
    },
    { write: (line) => isOpen && destination.write(format(line)) },
  );
  const close = () =>
    new Promise<void>((resolve) => {
      isOpen = false;
      const timer = setTimeout(() => {
        destination.destroy();
        resolve();
      }, 1000);
      destination.once('close', () => resolve(clearTimeout(timer))).end();
    });
  const written = () => once(destination, 'drain', { signal: AbortSignal.timeout(1000) }).catch(() => {});
  return { log, written, close };
}

async function readableFormat(): Promise<(line: string) => string> {
  const { prettyFactory } = await import('pino-pretty');
  return prettyFactory({
    translateTime: 'SYS:HH:MM:ss',
    ignore: 'plugin',
    singleLine: true,
    // The further lines of a message are indented, so that none can pass for a line of the master's.
    messageFormat: ({ plugin, msg }) =>
      `${plugin ? `[${plugin}] ` : ''}${msg}`.split(/\r?\n/).map(escapeControls).join('\n    '),
  });
}
