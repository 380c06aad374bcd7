import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

const tests = readdirSync(join(import.meta.dirname, 'test'), { recursive: true })
  .filter((name) => name.endsWith('.test.js'))
  .map((name) => join('test', name));

/** A test needs a process of its own if it replaces a module, or imports one that adds hooks as it loads. */
const LASTING = /vi\.(mock|doMock)\(|\/(config-folder|conf-folder|same-conf|exported|confinement|long-run)\.js'/;
const needsProcess = (file) =>
  file.startsWith('test/fuzz/') || LASTING.test(readFileSync(join(import.meta.dirname, file), 'utf8'));

const project = (name, include, isolate) => ({
  test: {
    name,
    include,
    isolate,
    setupFiles: ['test/support/seed.js', 'test/support/fresh-clock.js'],
    // Concurrent tests mostly wait: for a change to settle, for a back-off, for a watchdog.
    maxConcurrency: 8,
    testTimeout: 30_000,
    hookTimeout: 60_000,
  },
});

export default defineConfig({
  test: {
    globalSetup: ['test/peers/global-setup.js'],
    // Many tests wait for other processes or for timeouts, so one worker more keeps the cores busy.
    maxWorkers: availableParallelism() + 1,
    projects: [
      project(
        'shared',
        tests.filter((file) => !needsProcess(file)),
        false,
      ),
      project('isolated', tests.filter(needsProcess), true),
    ],
  },
});
