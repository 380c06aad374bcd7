import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { createManager } from '../peers/manager.js';
import { freePort, makeHome, removeHome, startProcess } from '../peers/process.js';
import { PACKAGE } from '../sdk/support/compiler.js';
import { BASE } from '../support/varbinds.js';

const USE = `import { createMaster, type Settings } from 'agentxd';
import { defineSubagent } from 'agentxd/sdk';
import { testSubagent } from 'agentxd/sdk/testing';
const one = defineSubagent({ name: 'one', setup: (agent) => void agent.scalar('1.3.9', { type: 'Gauge32', get: () => 1 }) });
await testSubagent(one);
await createMaster({ listen: 161 } satisfies Settings).attach(one);
// @ts-expect-error
createMaster({ lisen: 161 });`;

test('the packed package installs in an empty folder, has its types, and serves', { timeout: 240_000 }, async () => {
  const home = makeHome();
  onTestFinished(() => removeHome(home));
  const [source, empty] = [join(home, 'source'), join(home, 'empty')];
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: process.env.CA_CERTS_FOR_NPM };
  const run = async (cwd, command, ...args) => (await promisify(execFile)(command, args, { cwd, env })).stdout;
  // Packing builds afresh, which would take the checkout's build from under the other tests.
  const filter = (path) => !/^(node_modules|dist|\.git|\.peers)$/.test(path.slice(PACKAGE.length));
  cpSync(PACKAGE, source, { recursive: true, filter });
  symlinkSync(join(PACKAGE, 'node_modules'), join(source, 'node_modules'));
  // A lock file that looks newer would have the checkout's packages installed again.
  utimesSync(join(source, 'package-lock.json'), 1, 1);
  const tarball = (await run(source, 'npm', 'pack', '--silent')).trim();
  // As npx does, in a checkout that it has linked before.
  expect(await run(source, join(source, 'dist/master/cli/main.js'), '--help')).toContain('Usage: agentxd');

  mkdirSync(empty);
  writeFileSync(join(empty, 'package.json'), '{ "type": "module" }');
  await run(empty, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', join(source, tarball));
  const installed = join(empty, 'node_modules/agentxd');
  expect(readdirSync(installed).sort().join(' ')).toBe('LICENSE README.md dist docs examples package.json packaging');
  expect(existsSync(join(installed, 'dist/master/engine.d.ts'))).toBe(false);

  writeFileSync(join(empty, 'use.ts'), USE);
  const tsc = join(PACKAGE, 'node_modules/.bin/tsc');
  expect(await run(empty, tsc, '--noEmit', '--strict', '--module', 'nodenext', 'use.ts')).toBe('');

  const port = await freePort('udp');
  const demo = await startProcess(join(empty, 'node_modules/.bin/agentxd'), ['demo', '--port', `${port}`], {
    ready: 'Ctrl-C',
  });
  onTestFinished(() => demo.stop());
  const manager = createManager({ port, root: BASE });
  expect(JSON.stringify(await manager.walk('2'))).toContain('Server room');
  expect(demo.output()).not.toMatch(/"level":"(warn|error)"/);
});
