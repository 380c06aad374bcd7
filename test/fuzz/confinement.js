import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve, sep } from 'node:path';
import { afterAll, vi } from 'vitest';

// Mutated input can name any file, host or address. Imported before the product, this keeps it from reaching them.

/** The only folder that exists for the product. */
export const FOLDER = mkdtempSync(join(tmpdir(), 'agentxd-fuzz-'));
afterAll(() => rmSync(FOLDER, { recursive: true }));

const failure = (code) => Object.assign(new Error(code), { code });

vi.mock('node:fs/promises', async (original) => {
  const real = await original();
  const confined =
    (call) =>
    (path, ...rest) =>
      (resolve(path) + sep).startsWith(FOLDER + sep) ? call(path, ...rest) : Promise.reject(failure('ENOENT'));
  const reading = ['stat', 'realpath', 'open', 'opendir', 'readFile'];
  return { constants: real.constants, ...Object.fromEntries(reading.map((name) => [name, confined(real[name])])) };
});

vi.mock('node:dns/promises', () => ({
  async lookup(host, { family }) {
    if (host !== 'localhost') throw failure('ENOTFOUND');
    return [{ address: family === 6 ? '::1' : '127.0.0.1' }];
  },
}));

vi.mock('node:child_process', () => ({
  execFile() {
    throw new Error('nothing may be run');
  },
}));

// Its thread would read the host's MIB folders.
vi.mock('../../master/names/background-names.js', async () => {
  const { Names } = await import('../../master/names/names.js');
  return {
    BackgroundNames: class {
      #builtIn = new Names();
      expand = async (text) => this.#builtIn.expand(text);
      async close() {}
    },
  };
});

// The way out to notification and proxy targets.
vi.mock('../../master/manager/link.js', async (original) => ({
  ...(await original()),
  createLink: (await import('./memory-network.js')).createMemoryLink,
}));
