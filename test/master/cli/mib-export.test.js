import { chmodSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
// The built one, because it starts a script that lies beside it.
import { exportPlugin } from '../../../dist/master/cli/mib/export/export-plugin.js';
import { OperatorError } from '../../../dist/master/operator-error.js';
import { MibCompiler } from '../../../sdk/mib/compiler.js';
import { runAgentxd } from '../../peers/agentxd.js';
import { checked, ROOT } from '../../sdk/mib/export/exported.js';
import { folderWith } from '../../support/folder.js';
import { spinAfter } from '../plugins/plugin-host.js';

const EXAMPLES = fileURLToPath(new URL('../../../examples', import.meta.url));
const declare = (more = '') => `agent.scalar('${ROOT}.1', { type: 'Gauge32', get: () => 1, ${more} });`;
const plugin = (body) => `export default { name: 'lab', async setup(agent) {\n${body}\n} };`;

function sharedFolderWith(files) {
  const folder = folderWith({ onTestFinished }, files);
  // As in /tmp, where the master would refuse a plugin.
  chmodSync(folder, 0o1777);
  return folder;
}

/** Calls the command's function, which spares a process. Resolves to the module's `text`, or to the `fault`. */
async function exportHere(files, path, output = 'out.txt') {
  const folder = sharedFolderWith(files);
  const shorten = (line) => line.replaceAll(`${folder}/`, '');
  const said = [];
  const spy = vi.spyOn(console, 'error').mockImplementation((line) => said.push(shorten(line)));
  try {
    await exportPlugin(resolve(folder, path), { output: `${folder}/${output}` });
    return { said, text: readFileSync(join(folder, output), 'utf8') };
  } catch (error) {
    if (!(error instanceof OperatorError)) throw error;
    return { said, fault: shorten(error.message) };
  } finally {
    spy.mockRestore();
  }
}

/** Runs the command in a folder with these files. */
async function exportFrom(files, ...args) {
  const cwd = sharedFolderWith(files);
  const env = { ...process.env, SOURCE_DATE_EPOCH: '1700000000' };
  const result = await runAgentxd(['mib', 'export', ...args], { cwd, env });
  const read = (name) => readFileSync(join(cwd, name), 'utf8');
  return { ...result, stderr: result.stderr.replaceAll(`${cwd}/`, ''), read };
}

test.each([
  ['plugins/queues.ts', 'QUEUES-MIB'],
  ['plugins/thermostat.mjs', 'THERMOSTAT-MIB'],
  ['row-status/plugins/probes.ts', 'PROBES-MIB'],
  ['atomic-set/plugins/firewall.ts', 'FIREWALL-MIB'],
  ['atomic-set/plugins/listener.ts', 'LISTENER-MIB'],
])('the example %s gives smilint nothing to say', async (path, module) => {
  const { text, ...others } = await exportHere({}, join(EXAMPLES, path));
  expect(others).toEqual({ said: [] });
  expect((await checked(module, text)).remarks).toEqual([]);
});

test('a plugin that binds by name gives the objects of its MIB back', async () => {
  const { text, said } = await exportHere({}, join(EXAMPLES, 'from-mib/plugins/greenhouse.ts'));
  expect(said.join()).toContain('warning: some objects come from a MIB');
  const { nodes } = await checked('GREENHOUSE-MIB', text);
  const [original] = new MibCompiler().compileFile(join(EXAMPLES, 'from-mib/EXAMPLE-GREENHOUSE-MIB.txt')).modules;
  const facts = (list) =>
    list
      .filter(({ kind }) => kind === 'scalar' || kind === 'column')
      .map(({ name, oid, access, syntax }) => `${name} ${[oid].flat().join('.')} ${access} ${syntax.base}`)
      .sort();
  expect(facts(Object.values(nodes))).toEqual(facts(original.nodes));
});

test('a package gets its options, and the module goes to a file', async () => {
  const files = {
    'lab/package.json': '{ "main": "main.ts" }',
    'lab/main.ts': plugin(declare('name: agent.options.name as string')),
    'lab.yaml': 'options: { name: fromOptions }',
  };
  const flags = ['--name', 'acme', '--identity', `${ROOT}.7`, '--organization', 'Acme', '--contact', 'noc@example.com'];
  const { read, ...result } = await exportFrom(files, 'lab/', '-o', 'out.txt', ...flags);
  expect(result).toEqual({ status: 0, stdout: '', stderr: '' });
  const { nodes } = await checked('ACME-MIB', read('out.txt'));
  expect([nodes.acmeMIB.oid, nodes.fromOptions.oid]).toEqual([`${ROOT}.7`, `${ROOT}.1`]);
  expect(read('out.txt')).toMatch(/"202311140000Z"\s+ORGANIZATION "Acme"\s+CONTACT-INFO\s+"noc@example.com"/);
});

test("a plugin's output stays out of the module, its clean-up runs, and its timers hold nothing up", async () => {
  const body = `(await import('node:fs')).writeSync(1, 'noise\\n');
    setInterval(() => {}, 1000);
    const handle = ${declare()}
    agent.notify('${ROOT}.0.1');
    return () => { handle.dispose(); console.log('cleaned up'); };`;
  const { status, stdout, stderr } = await exportFrom({ 'lab.mjs': plugin(body) }, 'lab.mjs');
  expect(status).toBe(0);
  expect(stderr).toBe(
    'lab: noise\nlab: cleaned up\nlab.mjs: warning: notifications are left out: they are sent, and never declared\n',
  );
  expect((await checked('LAB-MIB', stdout)).nodes.labScalar1.oid).toBe(`${ROOT}.1`);
});

test('a setup may wait for its row in a shared table', async () => {
  const body = `const index = [{ name: 'slot', type: 'Integer32' }];
    await agent.sharedTable('${ROOT}.1', { index, columns: { pid: { id: 2, type: 'Gauge32' } } }).addRow({}).ready;`;
  const { text } = await exportHere({ 'lab.mjs': plugin(body) }, 'lab.mjs');
  expect((await checked('LAB-MIB', text)).nodes.lab1Slot.oid).toBe(`${ROOT}.1.1.1`);
});

test('a clean-up that never ends costs only a message', async () => {
  const { status, stderr } = await exportFrom(
    { 'lab.mjs': plugin(`${declare()} return () => { ${spinAfter(2.5)} };`) },
    'lab.mjs',
  );
  expect({ status, stderr }).toEqual({
    status: 0,
    stderr: 'lab.mjs: the clean-up function did not finish within 3 s\n',
  });
});

test('root runs a plugin as its user, and others as themselves', async () => {
  const files = { 'lab.mjs': plugin(`console.log(process.getuid()); ${declare()}`), 'lab.yaml': 'user: nobody' };
  expect((await exportHere(files, 'lab.mjs')).said).toEqual([`lab: ${process.getuid() || 65534}`]);
});

test.each([
  [
    {},
    ['lab.ts'],
    'lab.ts: there is no such file; name a .ts, .mts, .js or .mjs file, or a folder with a package.json',
  ],
  [{ 'lab.ts': '1' }, ['lab.ts'], 'lab.ts: this is no plugin; name a module whose default export is the subagent'],
  [
    { 'lab.yaml': 'command: [sleep, "1"]' },
    ['lab.yaml'],
    'lab.yaml: a "command" declares nothing, so no MIB can be exported from it',
  ],
  [{ 'lab.ts': plugin('process.exit(0);') }, ['lab.ts'], 'lab.ts: it exited with code 0 before its setup had finished'],
  [
    { 'lab.ts': plugin('for (;;);'), 'lab.yaml': 'startTimeout: 1' },
    ['lab.ts'],
    'lab.ts: setup did not finish within 1 s; mend it or raise "startTimeout"',
  ],
  [{ 'lab.ts': plugin('') }, ['lab.ts'], 'lab.ts: its setup declares no scalar or table that a MIB can define'],
  [
    { 'lab.ts': plugin(declare()) },
    ['lab.ts', './lab.ts'],
    './lab.ts: this is part of the plugin; choose another file for the module',
  ],
])('a failure is explained: %#', async (files, paths, fault) => {
  expect(await exportHere(files, ...paths)).toEqual({ said: [], fault });
});

test('a failure is one line, and ends the command', async () => {
  expect(await exportFrom({ 'lab.ts': plugin('throw new Error("no broker");') }, 'lab.ts')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: 'lab.ts:2: setup failed: no broker\n',
  });
});
