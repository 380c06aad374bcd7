import { format } from 'node:util';
import { escapeControls } from '../../sdk/objects/log.js';
import type { Logger } from '../log/logger.js';

/** As much of pino's logger as the models and the transports call, so that the public entry need not load pino. */
export function warningLog(onWarning: (message: string) => void): Logger {
  const ignore = () => {};
  const warn = (...parts: unknown[]) => {
    const message = escapeControls(format(...(typeof parts[0] === 'string' ? parts : parts.slice(1))));
    // If the caller's code throws, it must not do so halfway through a message.
    queueMicrotask(() => onWarning(message));
  };
  const isLevelEnabled = (level: string) => level === 'warn' || level === 'error';
  const log: Pick<Logger, 'debug' | 'info' | 'warn' | 'error' | 'isLevelEnabled'> = {
    debug: ignore,
    info: ignore,
    warn,
    error: warn,
    isLevelEnabled,
  };
  return log as Logger;
}
