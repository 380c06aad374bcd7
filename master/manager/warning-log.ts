import { format } from 'node:util';
import { escapeControls } from '../../sdk/objects/log.js';
import type { LineLog } from '../log/logger.js';

/** Hands warnings and errors to the caller as plain lines, and drops the rest. */
export function warningLog(onWarning: (message: string) => void): LineLog {
  const ignore = () => {};
  const warn = (...parts: unknown[]) => {
    const message = escapeControls(format(...(typeof parts[0] === 'string' ? parts : parts.slice(1))));
    // If the caller's code throws, it must not do so halfway through a message.
    queueMicrotask(() => onWarning(message));
  };
  const isLevelEnabled = (level: string) => level === 'warn' || level === 'error';
  return { debug: ignore, info: ignore, warn, error: warn, isLevelEnabled };
}
