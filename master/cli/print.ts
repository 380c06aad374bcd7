let isWatched = false;

/** Writes to standard output, and ends the command if that fails. False while the reader can take no more. */
export function print(text: string): boolean {
  if (!isWatched) process.stdout.on('error', end);
  isWatched = true;
  return process.stdout.write(text);
}

function end({ code, message }: NodeJS.ErrnoException): void {
  // A reader such as `head` has all that it wants.
  if (code === 'EPIPE') process.exit();
  console.error(`agentxd: cannot write the output: ${message}`);
  process.exit(1);
}
