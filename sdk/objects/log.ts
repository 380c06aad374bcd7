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

/** Warnings and errors on standard error, one line each. */
export function consoleLog(name: string): Log {
  const write = (message: string) => console.error(escapeControls(`agentxd subagent ${name}: ${message}`));
  return { debug() {}, info() {}, warn: write, error: write };
}
