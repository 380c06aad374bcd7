import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeFiles } from '../../support/folder.js';
import { sharedHost } from './plugin-host.js';

const host = sharedHost();

test.concurrent.for(['.ts', '.mts', '.js', '.mjs'])('a %s file is a plugin', async (extension) => {
  const plugin = host.plugin();
  const top = extension.endsWith('ts') ? 'enum State { up = "up" }' : 'const State = { up: "up" };';
  host.write({ [plugin.name + extension]: plugin.text({ top, value: 'State.up' }) });
  await plugin.serves();
});

test.concurrent.for([
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['UTF-16LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
])('a plugin, its import and its settings may be saved with %s', async ([, save]) => {
  const plugin = host.plugin();
  const { name } = plugin;
  const top = `import data from './${name}.json';`;
  host.write({
    [`${name}.json`]: save('"ä"\n'),
    [`${name}.yaml`]: save('options:\n  b: ö\n'),
    [`${name}.ts`]: save(plugin.text({ top, value: 'encodeURI(data + agent.options.b + "ü")' })),
  });
  await plugin.serves(encodeURI('äöü'));
});

test.concurrent.for([
  ['top-level await', 'const value = await Promise.resolve("up");'],
  ['a #! line', '#!/usr/bin/env node\nconst value = "up";'],
  [
    'a require of its own',
    `import { createRequire } from 'node:module';
     const require = createRequire(import.meta.url);
     const value = require('node:path').basename('/up');`,
  ],
])('a plugin may have %s', async ([, top]) => {
  const plugin = host.plugin();
  plugin.write({ top, value: 'value' });
  await plugin.serves();
});

test.concurrent('each file finds what lies beside it', async () => {
  const plugin = host.plugin();
  host.write({
    'near/text': 'up',
    'near/esm.ts': `import { readFileSync } from 'node:fs';
      export const esm = readFileSync(new URL('text', import.meta.url), 'utf8');`,
    'near/common.cjs': `exports.common = require('node:fs').readFileSync(__dirname + '/text', 'utf8');`,
  });
  const top = `import { esm } from './near/esm.js'; import { common } from './near/common.cjs';`;
  plugin.write({ top, value: 'esm + common' });
  await plugin.serves('upup');
});

test.concurrent.for([
  ['JSON', '_data.json', (value) => `"${value}"`],
  ['CommonJS', '_common.cjs', (value) => `module.exports = "${value}";`],
  ['TypeScript in a subfolder', 'lib/deep/value.ts', (value) => `export default "${value}" as string;`],
  ['a module outside the directory', '../outside/value.mjs', (value) => `export default "${value}";`],
])('an import of %s may be missing at first, and edited later', async ([, file, text]) => {
  const plugin = host.plugin();
  plugin.write({ top: `import value from './${file}';`, value: 'value' });
  await plugin.logs('error', `${plugin.path('.js')}:1: Could not resolve "./${file}"`);
  for (const value of ['one', 'two']) {
    host.write({ [file]: text(value) });
    await plugin.serves(value);
  }
  expect(plugin.messages('error')).toHaveLength(1);
});

test.concurrent.for([
  ['"main"', { main: 'src/start' }, 'src/start.js'],
  ['"exports"', { exports: { '.': { types: './no.d.ts', import: './src/start.ts' } } }, 'src/start.ts'],
  ['an index file', {}, 'index.mjs'],
])('a package folder with %s uses its own node_modules', async ([, manifest, entry]) => {
  const plugin = host.plugin();
  const top = `import esm from 'esm'; import common from 'common'; import mapped from '@scope/mapped/part';`;
  writeFiles(plugin.path(''), {
    'node_modules/esm/package.json': '{ "type": "module", "main": "main.js" }',
    'node_modules/esm/main.js': 'export default import.meta.url.split("/").at(-2);',
    'node_modules/common/index.js': 'module.exports = require("inner");',
    'node_modules/inner/index.js': 'module.exports = "common";',
    'node_modules/@scope/mapped/package.json': JSON.stringify({
      exports: { './part': { browser: './no.js', module: './no.js', require: './no.js', import: './yes.mjs' } },
    }),
    'node_modules/@scope/mapped/yes.mjs': 'export default "mapped";',
    [entry]: plugin.text({ top, value: '[esm, common, mapped]' }),
    'package.json': JSON.stringify(manifest),
  });
  await plugin.serves('esm,common,mapped');
});

test.concurrent('a package that is installed late, or anew, is picked up', async () => {
  const plugin = host.plugin();
  writeFiles(plugin.path(''), {
    'src/main.js': plugin.text({ top: `import late from 'late';`, value: 'late' }),
    'package.json': '{ "main": "src/main.js" }',
  });
  await plugin.logs('error', `${plugin.path('/src/main.js')}:1: Could not resolve "late"`);
  for (const value of ['one', 'two']) {
    writeFiles(plugin.path(''), { 'node_modules/late/index.js': `module.exports = '${value}';` });
    await plugin.serves(value);
  }
});

test.concurrent('a plugin that exits as it loads, after a package that awaits, costs only itself', async () => {
  const plugin = host.plugin();
  writeFiles(plugin.path(''), {
    'node_modules/awaiting/package.json': '{ "main": "index.mjs" }',
    'node_modules/awaiting/index.mjs': 'await 0;',
    'index.js': plugin.text({ top: `import 'awaiting'; process.exit(3);` }),
    'package.json': '{}',
  });
  await plugin.logs('error', expect.stringMatching(/: it exited with code 3$/));
  writeFiles(plugin.path(''), { 'index.js': plugin.text({ top: `import 'awaiting';` }) });
  await plugin.serves();
});

test.concurrent('a plugin may be CommonJS', async () => {
  const plugin = host.plugin();
  const text = plugin
    .text()
    .replace(/import .*/, `const { defineSubagent } = require('agentxd/sdk');`)
    .replace('export default', 'module.exports =');
  host.write({ [`${plugin.name}.js`]: text });
  await plugin.serves();
});

test.concurrent.for(['100% #1?', 'grüße', '%s %41'])('a plugin named %j is given its file and line', async (name) => {
  const plugin = host.plugin(name);
  plugin.write({ setup: 'throw new Error("no")' });
  await plugin.logs('error', `${plugin.path('.js')}:4: setup failed: no`);
  plugin.write();
  await plugin.serves();
});

test.concurrent("editors' files, private modules and tests are no plugins", async () => {
  const names = [
    '.x.js',
    '.#x.js',
    '#x.js#',
    'x.js~',
    'x.js.swp',
    'x.js.tmp',
    '_x.js',
    'x.test.js',
    'x.d.ts',
    'x/x.js',
  ];
  const [ignored, last] = [host.plugin('x'), host.plugin()];
  host.write(Object.fromEntries(names.map((name) => [name, ignored.text()])));
  for (const value of ['one', 'two']) {
    last.write({ value: `'${value}'` });
    await last.serves(value);
  }
  expect(await ignored.get()).toBe('<absent>');
  expect(host.output()).not.toMatch(/"plugin":"[._#]*x\b/);
});

test.concurrent('a module without a default export is skipped, and not run', async () => {
  const plugin = host.plugin();
  host.write({ [`${plugin.name}.ts`]: 'export const a = 1; console.log("ran");' });
  const warning = `${plugin.path('.ts')} is skipped: it has no default export; if it is not meant as a plugin, start its name with "_"`;
  await plugin.logs('warn', warning);
  expect(plugin.messages()).toEqual([warning]);
});

test.concurrent('two modules of one name are refused', async () => {
  const plugin = host.plugin('twin');
  host.write({ 'twin.js': plugin.text(), 'twin.ts': plugin.text() });
  const cause = 'twin.ts has the same name; remove or rename one of the two';
  await plugin.logs('error', `${join(host.pluginDirectory, 'twin.js')}: ${cause}`);
});
