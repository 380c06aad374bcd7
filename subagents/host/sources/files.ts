import { closeSync, openSync, readdirSync, readSync } from 'node:fs';
import { join } from 'node:path';

/** How a file says that its process or device has gone, or that it is not for us. */
const ABSENT = new Set(['ENOENT', 'ENOTDIR', 'ESRCH', 'ENODEV', 'EINVAL', 'EACCES', 'EPERM']);
const chunk = Buffer.allocUnsafe(64 * 1024);

/**
 * The kernel's files beneath a root. They come from memory, so they are read synchronously: that is several times
 * faster, and leaves alone the thread pool that all workers share.
 */
export class Files {
  readonly root: string;

  constructor(root: string) {
    this.root = root;
  }

  /** Empty if the file is absent. */
  bytes(path: string, limit = Number.POSITIVE_INFINITY): Buffer {
    const parts: Buffer[] = [];
    let descriptor: number | undefined;
    try {
      descriptor = openSync(join(this.root, path), 'r');
      for (let left = limit; left > 0; ) {
        const count = readSync(descriptor, chunk, 0, Math.min(chunk.length, left), null);
        if (count === 0) break;
        parts.push(Buffer.from(chunk.subarray(0, count)));
        left -= count;
      }
      return Buffer.concat(parts);
    } catch (error) {
      return ifAbsent(error, Buffer.alloc(0));
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }

  text(path: string, limit?: number): string {
    return this.bytes(path, limit).toString();
  }

  /** The first number of each line of a file such as meminfo, by the word before it. */
  numbers(path: string): Map<string, number> {
    return numbersByName(this.text(path));
  }

  list(path: string): string[] {
    try {
      return readdirSync(join(this.root, path));
    } catch (error) {
      return ifAbsent(error, []);
    }
  }
}

export function numbersByName(text: string): Map<string, number> {
  return new Map(Array.from(text.matchAll(/^(\w+):? +(\d+)/gm), ([, name = '', digits]) => [name, Number(digits)]));
}

function ifAbsent<T>(error: unknown, nothing: T): T {
  if (ABSENT.has((error as NodeJS.ErrnoException).code ?? '')) return nothing;
  throw error;
}
