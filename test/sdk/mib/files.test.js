import { execFileSync } from 'node:child_process';
import { mkdirSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { MibCompiler } from '../../../sdk/mib/compiler.js';
import { makeHome, removeHome } from '../../peers/process.js';
import { moduleText, node, object, summary } from './written-modules.js';

const USER = moduleText(node('a', 'root 1'), { imports: 'root FROM ROOT-MIB' });
const rootAt = (...ids) => moduleText(ids.map((id) => node('root', `acme ${id}`)).join('\n'), { name: 'ROOT-MIB' });

function folderOf(files) {
  const home = makeHome();
  onTestFinished(() => removeHome(home));
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(home, name)), { recursive: true });
    writeFileSync(join(home, name), bytes);
  }
  return home;
}

const compileIn = (home) =>
  summary(new MibCompiler([join(home, 'one'), join(home, 'two')]).compileFile(join(home, 'acme.mib')));

const TEXT = moduleText(`-- And so on… ${node('b', 'acme 2')}\n${object('a', 'acme 1', { text: '"Zürich\n€"' })}`);

test.for([
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16LE', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['UTF-16BE with no mark', Buffer.from(TEXT, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from(TEXT.replace('…', '\x85').replace('€', '\x80'), 'latin1')],
  ['CR LF', TEXT.replaceAll('\n', '\r\n')],
  ['CR', TEXT.replaceAll('\n', '\r')],
])('a file in %s reads like a clean one', ([, bytes]) => {
  const { oids, nodes, messages } = compileIn(folderOf({ 'acme.mib': bytes }));
  expect([oids, nodes.a.description, messages]).toEqual([{ a: '.1' }, 'Zürich\n€', []]);
});

test.for([
  ['whatever its file is called', { 'two/x.txt': rootAt(1), 'two/ROOT-MIB': 'junk' }],
  ['in the first folder that has it', { 'one/x': rootAt(1), 'two/ROOT-MIB': rootAt(2) }],
  ['first beside the file', { x: rootAt(1), 'one/ROOT-MIB': rootAt(2) }],
  ['first in a file of its name', { 'one/root_mib.my': rootAt(1), 'one/a': rootAt(2) }],
])('a module is found %s', ([, files]) => {
  const { oids, messages } = compileIn(folderOf({ 'acme.mib': USER, ...files }));
  expect([oids, messages]).toEqual([{ a: '.1.1' }, []]);
});

test('an imported name that has two definitions is warned of', () => {
  const { messages } = compileIn(folderOf({ 'acme.mib': USER, x: rootAt(1, 2) }));
  expect(messages).toEqual([expect.stringContaining('module "ROOT-MIB" defines "root" more than once, and the first')]);
});

test('pipes, folders, noise and huge files on the path are passed over, and refused by name', () => {
  const home = folderOf({ 'acme.mib': USER, noise: Buffer.alloc(9999, 0xfe), huge: '', 'two/x': rootAt(1) });
  execFileSync('mkfifo', [join(home, 'ROOT-MIB')]);
  truncateSync(join(home, 'huge'), 2 ** 25 + 1);
  expect(compileIn(home).oids).toEqual({ a: '.1.1' });
  const compiling = (name) => () => new MibCompiler().compileFile(join(home, name));
  expect(compiling('ROOT-MIB')).toThrow('ROOT-MIB: this is not a regular file');
  expect(compiling('huge')).toThrow('huge: the file is over the limit of 32 MiB');
});

test('a guess in an imported file is shown if an OID rests on it, and only then', () => {
  const middle = moduleText([node('root', 'base 1'), node('other', 'spare 1')].join('\n'), {
    name: 'ROOT-MIB',
    imports: 'known FROM BASE-MIB',
  });
  const base = moduleText(['known', 'base', 'spare'].map((name, i) => node(name, `acme ${i}`)).join('\n'), {
    name: 'BASE-MIB',
  });
  const { oids, messages } = compileIn(folderOf({ 'acme.mib': USER, 'one/root.mib': middle, 'one/base.mib': base }));
  expect(oids).toEqual({ a: '.1.1.1' });
  expect(messages).toEqual(['2:30: warning: "base" is neither defined nor imported; BASE-MIB::base is used']);
});
