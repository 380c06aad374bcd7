import { closeSync, openSync, readdirSync, readFileSync, readSync, writeFileSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import { join } from 'node:path';

/** Names and contents are bytes held as Latin-1, because the kernel allows nearly any. */
export interface Kernel {
  names(): string[];
  /** A file of /sys/class/net/NAME, or nothing if it cannot be read. */
  attribute(name: string, file: string): string | undefined;
  files(name: string): string[];
  /** The lines of a file of /proc/net. */
  table(file: string): string[];
  write(name: string, file: string, value: string): void;
}

export const Flag = { up: 0x1, broadcast: 0x2, promiscuous: 0x100, allMulticast: 0x200 } as const;
export const ARPHRD_ETHER = 1;
export const ARPHRD_LOOPBACK = 772;

/** Reads synchronously: these files are in memory, and the thread pool is shared with every other worker. */
export function linuxKernel(root: string): Kernel {
  const folder = Buffer.from(join(root, 'sys/class/net')).toString('latin1');
  const path = (...parts: string[]) => Buffer.from([folder, ...parts].join('/'), 'latin1');
  const page = Buffer.alloc(4096);
  const read = (file: Buffer) => {
    const descriptor = openSync(file, 'r');
    try {
      return page.toString('latin1', 0, readSync(descriptor, page)).replace(/\n$/, '');
    } finally {
      closeSync(descriptor);
    }
  };
  return {
    names: () => attempt(() => readdirSync(path(), 'latin1')) ?? [],
    attribute: (name, file) => attempt(() => read(path(name, file))),
    files: (name) => attempt(() => readdirSync(path(name), 'latin1')) ?? [],
    table: (file) => attempt(() => readFileSync(join(root, 'proc/net', file), 'latin1').split('\n')) ?? [],
    write: (name, file, value) => writeFileSync(path(name, file), `${value}\n`, 'latin1'),
  };
}

/** Node lists only interfaces that are up and have an address, and has no index for them. */
export function portableKernel(list = networkInterfaces): Kernel {
  const indexes = new Map<string, number>();
  let present = new Map<string, Record<string, string>>();
  return {
    names() {
      present = new Map();
      for (const [text, [first] = []] of Object.entries(list())) {
        const name = Buffer.from(text).toString('latin1');
        if (!indexes.has(name)) indexes.set(name, indexes.size + 1);
        present.set(name, {
          ifindex: `${indexes.get(name)}`,
          type: `${first?.internal ? ARPHRD_LOOPBACK : ARPHRD_ETHER}`,
          address: first?.mac ?? '',
          flags: `${Flag.up}`,
          operstate: 'up',
          speed: '0',
        });
      }
      return [...present.keys()];
    },
    attribute: (name, file) => present.get(name)?.[file],
    files: () => [],
    table: () => [],
    write() {
      throw new Error('interfaces can be changed only on Linux');
    },
  };
}

/** An interface may vanish between any two calls. */
function attempt<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
