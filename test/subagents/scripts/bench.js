import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { testSubagent } from '../../../sdk/testing/index.js';
import scripts from '../../../subagents/scripts/index.js';

export const ROOT = '1.3.6.1.4.1.32473.1';

/** A folder for one test's scripts, which run in it. */
export function workshop() {
  const folder = mkdtempSync(join(tmpdir(), 'agentxd-scripts-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  let count = 0;
  const path = (name) => join(folder, name);
  const lines = (name) => (existsSync(path(name)) ? readFileSync(path(name), 'utf8').split('\n').slice(0, -1) : []);
  return {
    path,
    lines,
    write: (name, text) => writeFileSync(path(name), text),
    /** Returns its command. */
    script(body) {
      const program = path(`script-${++count}`);
      writeFileSync(program, `#!/bin/sh\ncd ${folder}\n${body}\n`, { mode: 0o755 });
      return [program];
    },
    /** The process whose ID a script has written, or will write, to this file. */
    pid: (name) => eventually(() => Number(lines(name)[0])),
  };
}

export async function serve(options) {
  const agent = await testSubagent(scripts, { options });
  onTestFinished(() => agent.close());
  return agent;
}

export const text = async (agent, oid) => {
  const bytes = await agent.get(oid);
  return bytes && Buffer.from(bytes).toString();
};

export const warnings = ({ logs }) => logs.filter(({ level }) => level === 'warn').map(({ message }) => message);

/** Works under the fake clock too, which leaves setInterval alone. */
export function eventually(result) {
  return new Promise((resolve) => {
    const timer = setInterval(() => {
      const found = result();
      if (!found) return;
      clearInterval(timer);
      resolve(found);
    }, 5);
    onTestFinished(() => clearInterval(timer));
  });
}

/** An orphan stays a zombie where process 1 does not reap it. */
export function isRunning(pid) {
  try {
    return !execFileSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).includes('Z');
  } catch (error) {
    if (error.status === 1) return false;
    throw error;
  }
}
