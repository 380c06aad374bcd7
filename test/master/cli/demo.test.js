import { execFile } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { CLI } from '../../peers/agentxd.js';
import { installPeers } from '../../peers/install.js';
import { freePort, makeHome, startProcess } from '../../peers/process.js';
import { eventually } from '../plugins/plugin-host.js';

const ROOT = join(CLI, '../../../..');

/** Runs the demo from a copy of the package, with a temporary folder that a shell would trip over. */
async function startDemo({ onTestFinished }, examplesMode) {
  const home = makeHome();
  const clone = join(home, `my clone's 100% #1`);
  for (const part of ['dist', 'examples', 'package.json'])
    cpSync(join(ROOT, part), join(clone, part), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(clone, 'node_modules'));
  const examples = join(clone, 'examples/plugins');
  for (const name of ['', ...readdirSync(examples)]) chmodSync(join(examples, name), examplesMode);
  const temporary = join(home, `it's $temp`);
  mkdirSync(temporary);

  const args = [join(clone, 'dist/master/cli/main.js'), 'demo', '--port', String(await freePort('udp'))];
  const demo = await startProcess(process.execPath, args, { home, env: { TMPDIR: temporary }, ready: 'Ctrl-C' });
  onTestFinished(() => demo.stop());
  const commands = [...demo.output().matchAll(/^ {2}# .*\n((?: {2}.*\n)+)/gm)].map(([, lines]) => lines);
  const { programs, env } = installPeers();
  const PATH = [dirname(programs.snmpwalk), dirname(programs.snmpd), process.env.PATH].join(delimiter);
  const options = { env: { ...env, PATH, MIBS: '', SNMP_PERSISTENT_DIR: home, SNMPCONFPATH: temporary } };
  const run = async (command) => (await promisify(execFile)('/bin/sh', ['-c', command], options)).stdout;
  return { ...demo, examples, temporary, commands, run };
}

test.concurrent('each command works as printed, and Ctrl-C leaves nothing', async (context) => {
  const { commands, run, ...demo } = await startDemo(context, 0o755);
  const [walk, set, interfaces, sessions, explain, subagent, ...others] = commands;
  expect(others).toEqual([]);
  expect(demo.output()).toContain(`Edit a file in ${demo.examples},`);
  expect(await run(walk)).toContain('iso.3.6.1.4.1.32473.2.3.0 = STRING: "Server room"');
  expect(await run(set)).toBe('iso.3.6.1.4.1.32473.1.1.0 = INTEGER: 8\niso.3.6.1.4.1.32473.2.1.0 = INTEGER: 19\n');
  expect(await run(interfaces)).toContain('iso.3.6.1.2.1.2.2.1.2.1 = STRING: "lo"');
  const names = (await run(sessions)).match(/(?<=")\w+(?= \(agentxd SDK)/g);
  expect(names.sort()).toEqual(['host', 'interfaces', 'ip', 'queues', 'thermostat']);
  expect(await run(explain)).toMatch(/Served by +plugin queues/);
  // The printed command waits a fixed time for snmpd, which a busy machine may need twice.
  await eventually(async () => expect(await run(subagent)).toMatch(/2021\.100\.2\.0 = STRING: "\d+\.\d+/));

  process.kill(demo.pid, 'SIGINT');
  expect(await demo.exited).toEqual({ status: 0, signal: null });
  expect(readdirSync(demo.temporary)).toEqual([]);
});

test.concurrent('after a clone under umask 000 it serves a private copy', async (context) => {
  const demo = await startDemo(context, 0o777);
  expect(demo.output()).toContain(`${demo.examples} is world-writable, so a copy of it is served.`);
  expect(await demo.run(demo.commands[0])).toContain('"Server room"');
});
