import pino from 'pino';
import type { LogLevel } from '../config/model.js';
import { type LogTarget, openSink, type Sink } from './sinks.js';
import type { Level } from './throttled-log.js';

export type Logger = pino.Logger;

/** As much of it as the code that a manager shares may use, since the public entry does not load pino. */
export type LineLog = Pick<Logger, 'debug' | 'info' | 'warn' | 'error' | 'isLevelEnabled'>;

export interface OpenLog extends Required<Omit<Sink, 'write'>> {
  readonly log: Logger;
}

/** What each line starts with, before the name of its level. */
const LINE_START = '{"level":"'.length;

/** Logs without ever blocking: JSON to a pipe or a file, readable lines to a terminal or to syslog. */
export async function openLog(level: LogLevel, targets: readonly LogTarget[] = [{ kind: 'stderr' }]): Promise<OpenLog> {
  let sinks: Sink[] = [];
  const close = async () => {
    const closing = sinks.map((sink) => sink.close());
    sinks = [];
    await Promise.all(closing);
  };
  try {
    for (const target of targets) sinks.push(await openSink(target));
  } catch (error) {
    await close();
    throw error;
  }
  const write = (line: string) => {
    const own = line.slice(LINE_START, line.indexOf('"', LINE_START)) as Level;
    for (const [i, sink] of sinks.entries()) if (targets[i]?.levels?.includes(own) ?? true) sink.write(line, own);
  };
  const log = pino(
    {
      level,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
    },
    { write },
  );
  return {
    log,
    written: () => Promise.all(sinks.map((sink) => sink.written?.())),
    reopen: async () => void (await Promise.all(sinks.map((sink) => sink.reopen?.()))),
    close,
  };
}
