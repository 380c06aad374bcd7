import {
  accessSync,
  closeSync,
  constants,
  opendirSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  readSync,
} from 'node:fs';
import { join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { Pace } from './pace.js';

/** Processes and interfaces vanish, IPv6 may be off, and other users' processes are closed to us. */
const ABSENT = new Set(['ENOENT', 'ENOTDIR', 'ENODEV', 'ESRCH', 'EACCES', 'EPERM', 'EINVAL', 'ENAMETOOLONG']);
const CHUNK_BYTES = 64 * 1024;

/**
 * The proc and sys file systems below a root. Reads are synchronous: these files never wait for a device, and the
 * thread pool, which all workers share, may be stuck on a mount.
 */
export class KernelFiles {
  readonly #root: string;

  constructor(root: string) {
    this.#root = join(root, '/');
  }

  path(file: string): string {
    return this.#root + file;
  }

  has(file: string): boolean {
    return unlessAbsent(() => accessSync(this.path(file), constants.R_OK) ?? true) ?? false;
  }

  /** Empty if there is no such file. */
  text(file: string): string {
    return unlessAbsent(() => readFileSync(this.path(file), 'utf8')) ?? '';
  }

  number(file: string): number | undefined {
    const digits = this.text(file).trim();
    return /^\d+$/.test(digits) ? Number(digits) : undefined;
  }

  list(folder: string): string[] {
    return unlessAbsent(() => readdirSync(this.path(folder))) ?? [];
  }

  listFirst(folder: string, count: number): string[] {
    const names: string[] = [];
    const entries = unlessAbsent(() => opendirSync(this.path(folder)));
    try {
      while (entries && names.length < count) {
        const entry = unlessAbsent(() => entries.readSync());
        if (!entry) break;
        names.push(entry.name);
      }
    } finally {
      entries?.closeSync();
    }
    return names;
  }

  link(file: string): string | undefined {
    return unlessAbsent(() => readlinkSync(this.path(file)));
  }

  /** Reads a file of any length, until `take` returns false. */
  async eachLine(file: string, take: (line: string) => unknown): Promise<void> {
    const descriptor = unlessAbsent(() => openSync(this.path(file), 'r'));
    if (descriptor === undefined) return;
    try {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const decoder = new StringDecoder();
      const pace = new Pace();
      let rest = '';
      for (let size = readSync(descriptor, chunk); size > 0; size = readSync(descriptor, chunk)) {
        const lines = (rest + decoder.write(chunk.subarray(0, size))).split('\n');
        rest = lines.pop() ?? '';
        for (const line of lines) if (take(line) === false) return;
        if (pace.isDue) await pace.rest();
      }
      if (rest) take(rest);
    } finally {
      closeSync(descriptor);
    }
  }

  /** Whether the files describe this process's network namespace, so that Node and `ip` describe the same. */
  showOwnNetwork(): boolean {
    const own = unlessAbsent(() => readlinkSync('/proc/self/ns/net'));
    return own !== undefined && this.link('proc/net') === 'self/net' && this.link('proc/self/ns/net') === own;
  }

  /** A lookup of ifIndex by name, good for one load. sys comes second, as it may be another namespace's. */
  interfaceIndexes(): (name: string) => number | undefined {
    const known = new Map<string, number | undefined>();
    return (name) => {
      if (!known.has(name)) {
        const digits = /^ifIndex\s+(\d+)/.exec(this.text(`proc/net/dev_snmp6/${name}`))?.[1];
        known.set(name, digits ? Number(digits) : this.number(`sys/class/net/${name}/ifindex`));
      }
      return known.get(name);
    };
  }
}

function unlessAbsent<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (ABSENT.has((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}
