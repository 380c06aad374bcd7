/**
 * Call after starting a process that inherits standard error. That makes a pipe blocking for the master as well, and
 * a write that nobody reads would then hold a thread of libuv's pool, and with it the master's exit.
 */
export function unblockStandardError(): void {
  const { isTTY, _handle: pipe } = process.stderr as { isTTY?: boolean; _handle?: { setBlocking?(on: boolean): void } };
  if (!isTTY) pipe?.setBlocking?.(false);
}
