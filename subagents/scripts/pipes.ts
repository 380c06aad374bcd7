import { execFile } from 'node:child_process';
import { closeSync, constants, mkdtempSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** Two descriptors that do not block. Whoever takes a pipe closes both. */
export interface Pipe {
  readonly readEnd: number;
  readonly writeEnd: number;
}

/** Node cannot make a FIFO, so each batch costs a process. */
const BATCH = 24;

export const TOOL_ENVIRONMENT = { PATH: `/usr/bin:/bin:${process.env.PATH ?? '/usr/local/bin'}` };

/**
 * Real pipes for scripts. What Node calls a pipe is a socket, which a script cannot open as /dev/stdin or /dev/stderr,
 * and which cannot be both its output and its error stream. Each is used once, so that a process left over from one
 * run cannot write into the next.
 */
export class Pipes {
  readonly #spare: Pipe[] = [];
  #making: Promise<void> | undefined;
  #closed = false;

  async take(count: number): Promise<Pipe[]> {
    while (!this.#closed && this.#spare.length < count) {
      this.#making ??= this.#make().finally(() => {
        this.#making = undefined;
      });
      await this.#making;
    }
    if (this.#closed) throw new Error('the subagent is stopping');
    return this.#spare.splice(0, count);
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#making?.catch(() => {});
    for (const pipe of this.#spare.splice(0)) closePipe(pipe);
  }

  async #make(): Promise<void> {
    const folder = privateFolder();
    try {
      const paths = Array.from({ length: BATCH }, (_, i) => join(folder, String(i)));
      await promisify(execFile)('mkfifo', paths, { env: TOOL_ENVIRONMENT });
      for (const path of paths) this.#spare.push(openPipe(path));
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
}

export function closePipe({ readEnd, writeEnd }: Pipe): void {
  closeSync(readEnd);
  closeSync(writeEnd);
}

function openPipe(path: string): Pipe {
  const readEnd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    return { readEnd, writeEnd: openSync(path, constants.O_WRONLY | constants.O_NONBLOCK) };
  } catch (error) {
    closeSync(readEnd);
    throw error;
  }
}

function privateFolder(): string {
  for (const parent of [tmpdir(), '/dev/shm', '/var/tmp']) {
    try {
      return mkdtempSync(join(parent, 'agentxd-pipes-'));
    } catch {
      // A container's root may be read-only.
    }
  }
  throw new Error(`cannot make pipes in ${tmpdir()}; set TMPDIR to a folder that the agent may write to`);
}
