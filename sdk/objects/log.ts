/** Where a subagent's messages go. In a plugin that is the master's log. */
export interface Log {
  debug(message: string): void;
  info(message: string): void;
  warn(message: string): void;
  error(message: string, cause?: unknown): void;
}

/** The message of whatever was thrown. Never throws itself. */
export function describeError(error: unknown): string {
  try {
    return String(error instanceof Error ? error.message || error.name : error);
  } catch {
    return 'an error that cannot be shown';
  }
}

/** Keeps text on one line and out of the terminal's control. */
export function escapeControls(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** A log is written to from sockets and timers, where an exception would end the host's process. */
export function guardedLog(log: Log): Log {
  const at =
    (level: keyof Log) =>
    (...details: [message: string, cause?: unknown]) => {
      try {
        (log[level] as Log['error'])(...details);
      } catch {
        // There is nowhere left to report it.
      }
    };
  const missing = (['debug', 'info', 'warn', 'error'] as const).find((level) => typeof log[level] !== 'function');
  if (missing) throw new TypeError(`"log" needs the method "${missing}"`);
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}

/** Warnings and errors on standard error, one line each. */
export function consoleLog(name: string): Log {
  const write = (message: string) => console.error(escapeControls(`agentxd subagent ${name}: ${message}`));
  return { debug() {}, info() {}, warn: write, error: write };
}
