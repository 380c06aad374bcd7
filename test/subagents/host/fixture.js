import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { testSubagent } from '../../../sdk/testing/index.js';
import host from '../../../subagents/host/index.js';

export const HR = '1.3.6.1.2.1.25';
export const UCD = '1.3.6.1.4.1.2021';

/** A temporary root with these files, removed when the test ends. */
export function makeRoot(files = {}) {
  const root = mkdtempSync(join(tmpdir(), 'agentxd-host-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const write = (contents) => {
    for (const [name, content] of Object.entries(contents)) {
      mkdirSync(dirname(join(root, name)), { recursive: true });
      writeFileSync(join(root, name), content);
    }
  };
  write(files);
  return { root, write, remove: (name) => rmSync(join(root, name), { recursive: true }) };
}

/** The subagent, on a clock that only `pass` moves. Timeouts stay real, since a child process has to answer. */
export async function serveHost(options) {
  vi.useFakeTimers({ toFake: ['performance', 'setInterval', 'clearInterval'] });
  onTestFinished(() => vi.useRealTimers());
  const agent = await testSubagent(host, { options });
  onTestFinished(() => agent.close());
  /** The values below an OID, by the rest of their names. */
  const below = async (oid) =>
    Object.fromEntries(
      Object.entries(await agent.walk(oid)).map(([name, value]) => [name.slice(oid.length + 1), plain(value)]),
    );
  const row = async (table, index) =>
    Object.fromEntries(
      Object.entries(await below(`${table}.1`))
        .filter(([name]) => name.endsWith(`.${index}`))
        .map(([name, value]) => [name.split('.')[0], value]),
    );
  return { agent, below, row };
}

export async function pass(seconds) {
  vi.advanceTimersByTime(seconds * 1000);
  // The session's Ping and its answer take a turn each.
  for (let turn = 0; turn < 3; turn++) await new Promise(setImmediate);
}

const plain = (value) => (value instanceof Uint8Array ? Buffer.from(value).toString() : value);
