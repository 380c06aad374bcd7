import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';

export { freePort } from './ports.js';

const WAIT_MS = 20_000;
const GRACE_MS = 10_000;
const DRAIN_MS = 500;

// A test that fails before its clean-up must not leave a server or its folder behind.
const abandoned = new Set();
process.on('exit', () => {
  for (const discard of abandoned) discard();
});

/** A new temporary folder. Its name is short because the path of a Unix socket is limited to about 100 bytes. */
export function makeHome() {
  return mkdtempSync(join(tmpdir(), 'agentxd-'));
}

export function removeHome(home) {
  rmSync(home, { recursive: true, force: true, maxRetries: 3 });
}

/**
 * Starts a child and resolves once a line of its output matches `ready`. The child runs in `home`, which `stop`
 * removes. `exited` and `stop` resolve to `{ status, signal }`.
 */
export async function startProcess(command, args, { ready, env, home = makeHome() } = {}) {
  const child = spawn(command, args, { cwd: home, env, stdio: ['ignore', 'pipe', 'pipe'] });
  const changes = new EventEmitter().setMaxListeners(0);
  let output = '';
  let ending;

  const append = (text) => {
    output += text;
    changes.emit('change');
  };
  child.stdout.setEncoding('utf8').on('data', append);
  child.stderr.setEncoding('utf8').on('data', append);
  child.on('error', (error) => append(`${error.message}\n`));

  const exited = new Promise((resolve) => {
    child.on('close', (status, signal) => resolve({ status, signal }));
    // A grandchild can hold the pipes open, and then 'close' never comes.
    child.on('exit', (status, signal) => setTimeout(resolve, DRAIN_MS, { status, signal }).unref());
  }).then((result) => {
    ending = result;
    changes.emit('change');
    return result;
  });

  function discard() {
    child.kill('SIGKILL');
    removeHome(home);
  }
  abandoned.add(discard);

  /** Resolves to the first whole line that matches, past or future. `from` is an earlier `output().length`. */
  async function waitFor(pattern, { from = 0, timeout = WAIT_MS } = {}) {
    const signal = AbortSignal.timeout(timeout);
    for (;;) {
      const lines = output.slice(from).split('\n').slice(0, -1);
      const line = lines.find((text) => (typeof pattern === 'string' ? text.includes(pattern) : text.match(pattern)));
      if (line !== undefined) return line;
      if (ending || signal.aborted) {
        const cause = ending ? `ended (${ending.signal ?? ending.status})` : `ran for ${timeout} ms`;
        throw new Error(`${basename(command)} ${cause} without printing ${pattern}. Its output:\n${output}`);
      }
      await once(changes, 'change', { signal }).catch(() => {});
    }
  }

  async function stop(signal = 'SIGTERM') {
    child.kill(signal);
    const impatience = setTimeout(() => child.kill('SIGKILL'), GRACE_MS);
    const result = await exited;
    clearTimeout(impatience);
    abandoned.delete(discard);
    removeHome(home);
    return result;
  }

  try {
    if (ready) await waitFor(ready);
  } catch (error) {
    await stop('SIGKILL');
    throw error;
  }
  return { pid: child.pid, home, exited, output: () => output, waitFor, stop };
}
