import { readFileSync, readlinkSync } from 'node:fs';
import { basename } from 'node:path';

// Linux only: elsewhere nothing is found. /proc is memory, so these synchronous reads wait for no device.

/** The kernel's ID of the calling thread. */
export function ownThreadId(): number | undefined {
  try {
    return Number(basename(readlinkSync('/proc/thread-self')));
  } catch {
    return undefined;
  }
}

/** The processes that one thread has started, and theirs. A process's main thread has the ID of the process. */
export function descendantsOf(thread: number | undefined): number[] {
  const children = readProc(`${thread}/task/${thread}/children`).split(' ').filter(Boolean).map(Number);
  return children.flatMap((child) => [child, ...descendantsOf(child)]);
}

/** Undefined once the thread has ended: its children then have another parent, and what was seen before still holds. */
export function descendantsWhileAlive(thread: number): number[] | undefined {
  const descendants = descendantsOf(thread);
  return /^State:\s+[^ZX\s]/m.test(readProc(`${thread}/task/${thread}/status`)) ? descendants : undefined;
}

/** Resident bytes less the mapped files, which other processes share. */
export function privateMemoryOf(pid: number | undefined): number {
  return 1024 * Number(/^RssAnon:\s*(\d+)/m.exec(readProc(`${pid}/status`))?.[1] ?? 0);
}

function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'latin1');
  } catch {
    return '';
  }
}
