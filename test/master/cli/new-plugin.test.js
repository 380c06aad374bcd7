import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { newPlugin } from '../../../master/cli/new/new-plugin.js';
import { OperatorError } from '../../../master/operator-error.js';
import { runAgentxd, startAgentxd } from '../../peers/agentxd.js';
import { createManager } from '../../peers/manager.js';
import { generate, LAB_MIB, labModule, object } from '../../sdk/mib/generate/lab-mib.js';
import { typeCheck } from '../../sdk/support/compiler.js';
import { folderWith } from '../../support/folder.js';

/** A folder with a MIB, in which nothing is installed. */
function userFolder(text = LAB_MIB) {
  const cwd = folderWith({ onTestFinished }, { 'lab.txt': text });
  return { cwd, run: (...args) => runAgentxd(args, { cwd }), read: (file) => readFileSync(join(cwd, file), 'utf8') };
}

test('new plugins pass their tests, compile and are served', { timeout: 90_000 }, async () => {
  const { cwd, run, read } = userFolder();
  for (const args of [['hello'], ['lab', '--mib', 'lab.txt']]) {
    const { stdout } = await run('new', ...args, '--dir', 'plugins');
    const [, command] = /^ {2}agentxd (.*)$/m.exec(stdout);
    expect(await run(...command.split(' '))).toMatchObject({ status: 0, stdout: expect.stringContaining('pass 1') });
  }
  const plugins = Object.fromEntries(readdirSync(join(cwd, 'plugins')).map((file) => [file, read(`plugins/${file}`)]));
  expect(typeCheck(plugins)).toEqual({ status: 0, output: '' });

  const master = await startAgentxd({}, { plugins });
  onTestFinished(() => master.stop());
  const snmp = createManager({ port: master.port, root: '1.3.6.1.4.1.32473' });
  expect(await snmp.get('100.1.0', '9.1.0')).toEqual(['STRING: "Hello"', 'STRING: "example"']);
});

test('a test that fails sets the exit status', async () => {
  const { cwd, run, read } = userFolder();
  await run('new', 'hello');
  writeFileSync(join(cwd, 'hello.ts'), read('hello.ts').replace('Hello', 'Bye'));
  expect(await run('test', 'hello.test.ts')).toMatchObject({ status: 1, stdout: expect.stringContaining('fail 1') });
});

test.each([
  ['../up', '"../up" cannot name a plugin'],
  ['_hidden', '"_hidden" cannot name a plugin'],
  ['a.test', '"a.test" cannot name a plugin'],
  ['taken', 'taken.test.ts exists, so nothing is written'],
  ['a', 'lab.txt has no scalar or table to serve', 'lab.txt'],
])('new %s writes nothing', (name, message, mib) => {
  const { cwd } = userFolder(labModule());
  writeFileSync(join(cwd, 'taken.test.ts'), 'mine');
  const attempt = () => newPlugin(name, { dir: cwd, mib: mib && join(cwd, mib) });
  expect(attempt).toThrow(OperatorError);
  expect(attempt).toThrow(message);
  expect(readdirSync(cwd).sort()).toEqual(['lab.txt', 'taken.test.ts']);
});

test('mib types replaces its own output, and no other file', async () => {
  const { cwd, run, read } = userFolder();
  writeFileSync(join(cwd, 'out.ts'), generate(labModule()).code);
  expect(await run('mib', 'types', 'lab.txt', '-o', 'out.ts')).toMatchObject({ status: 0, stdout: '' });
  expect(read('out.ts')).toBe(generate(LAB_MIB).code);
  expect(await run('mib', 'types', 'lab.txt', '-o', 'lab.txt')).toMatchObject({ status: 1 });
  expect(read('lab.txt')).toBe(LAB_MIB);
});

test('mib types writes the rest of a MIB with an error, and fails', async () => {
  const text = labModule(object('vague', 'Unheard', 'read-only', 'lab 1'));
  expect(await userFolder(text).run('mib', 'types', 'lab.txt')).toEqual({
    status: 1,
    stdout: generate(text).code,
    stderr: expect.stringContaining('lab.txt: warning: vague is left out'),
  });
});
