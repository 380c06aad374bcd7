import { StringDecoder } from 'node:string_decoder';
import { format } from 'node:util';
import type { Log } from '../../../sdk/objects/log.js';
import type { Level } from '../../log/throttled-log.js';
import { LineSplitter, MAX_LINE_LENGTH } from '../line-splitter.js';
import type { Report } from './messages.js';

/** A plugin that logs in a loop must not fill the master's queue of messages. The master has a lower limit still. */
const MAX_LINES_PER_SECOND = 2000;

/** The stacks of an error and of its causes, innermost first. A message of any length comes before the frames. */
export function stackOf(error: unknown, depth = 0): string {
  if (!(error instanceof Error) || depth >= 8) return '';
  return `${stackOf(error.cause, depth + 1)}\n${`${error.stack}`.slice(-MAX_LINE_LENGTH)}`;
}

/** Returns the plugin's log, and sends its console and its standard output and error there too. */
export function captureLog(report: (report: Report) => void): Log {
  let second = 0;
  let lines = 0;
  const at = (level: Level) => (message: unknown, cause?: unknown) => {
    const now = Math.floor(performance.now() / 1000);
    lines = now === second ? lines + 1 : 1;
    second = now;
    if (lines > MAX_LINES_PER_SECOND) return;
    report({ kind: 'log', level, message: format('%s', message).slice(0, MAX_LINE_LENGTH), stack: stackOf(cause) });
  };
  const log = { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };

  divert(process.stdout, log.info);
  divert(process.stderr, log.warn);
  for (const [method, level] of [
    ['debug', 'debug'],
    ['log', 'info'],
    ['info', 'info'],
    ['warn', 'warn'],
    ['error', 'error'],
  ] as const) {
    console[method] = (...words) => log[level](format(...words));
  }
  return log;
}

function divert(stream: NodeJS.WriteStream, onLine: (line: string) => void): void {
  const decoder = new StringDecoder();
  const lines = new LineSplitter(onLine);
  process.on('exit', () => lines.end());
  stream.write = (chunk: string | Uint8Array, ...rest: unknown[]) => {
    lines.push(typeof chunk === 'string' ? chunk : decoder.write(Buffer.from(chunk)));
    const written = rest.at(-1);
    if (typeof written === 'function') process.nextTick(written);
    return true;
  };
}
