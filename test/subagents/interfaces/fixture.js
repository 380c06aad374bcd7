import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { testSubagent } from '../../../sdk/testing/index.js';
import interfaces from '../../../subagents/interfaces/index.js';

export const IF = '1.3.6.1.2.1.2.2.1';
export const IFX = '1.3.6.1.2.1.31.1.1.1';
const ETHERNET = { type: 1, mtu: 1500, flags: '0x1003', operstate: 'up', speed: 1000, ifalias: '' };

/** A host under a fake clock. Names and contents are Latin-1, so that they can be any bytes. */
export async function hostWith(links, options = {}) {
  const root = mkdtempSync(join(tmpdir(), 'agentxd-interfaces-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const path = (...parts) => Buffer.from(join(root, 'sys/class/net', ...parts), 'latin1');
  const write = (name, files) => {
    for (const [file, value] of Object.entries(files)) writeFileSync(path(name, file), `${value}\n`, 'latin1');
  };
  const add = (name, files) => {
    mkdirSync(path(name), { recursive: true });
    write(name, { ...ETHERNET, ...files });
  };
  mkdirSync(join(root, 'proc/net'), { recursive: true });
  for (const [name, files] of Object.entries(links)) add(name, files);

  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] });
  onTestFinished(() => vi.useRealTimers());
  const agent = await testSubagent(interfaces, { options: { root, ...options } });
  onTestFinished(() => agent.close());
  return {
    agent,
    add,
    write,
    read: (name, file) => readFileSync(path(name, file), 'latin1').trimEnd(),
    remove: (...parts) => rmSync(path(...parts), { recursive: true }),
    rename: (from, to) => renameSync(path(from), path(to)),
    proc: (file, text) => writeFileSync(join(root, 'proc/net', file), text),
    column: async (oid) => Object.values(await agent.walk(oid)),
    sweep: () => vi.advanceTimersByTimeAsync(2000),
  };
}
