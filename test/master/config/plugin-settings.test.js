import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { DEFAULT_PLUGIN_SETTINGS, loadPluginSettings } from '../../../master/config/plugin-settings.js';
import { OperatorError } from '../../../master/operator-error.js';

const MB = 1024 * 1024;
let folder;
beforeEach(async () => {
  folder = await mkdtemp(join(tmpdir(), 'agentxd-settings-'));
});
afterEach(() => rm(folder, { recursive: true }));

async function load(text) {
  await writeFile(join(folder, 'p.yaml'), text);
  return loadPluginSettings(join(folder, 'p.yaml'));
}

test.each(['', '# nothing yet\n', '{}', 'isolation:\noptions:\nmemory:\n'])('%j means the defaults', async (text) => {
  expect(await load(text)).toStrictEqual({ isolation: 'worker', options: {}, memory: 256 * MB, startTimeout: 10 });
  expect(await load(text)).toStrictEqual(DEFAULT_PLUGIN_SETTINGS);
});

test('letter case is ignored everywhere but inside options', async () => {
  expect(await load('Isolation: Process\nALLOW: 1.30\nOptions: { Url: A, url: a }')).toStrictEqual({
    isolation: 'process',
    allow: [[1, 30]],
    options: { Url: 'A', url: 'a' },
    memory: 256 * MB,
    startTimeout: 10,
  });
});

test.each([
  ['user: 007', { user: '007' }],
  ['command: ./agent', { command: ['./agent'] }],
  ['command: [agent, -m, 0660, no, 1.10, "{socket}"]', { command: ['agent', '-m', '0660', 'no', '1.10', '{socket}'] }],
])('%j implies a process', async (text, settings) => {
  expect(await load(text)).toStrictEqual({ ...DEFAULT_PLUGIN_SETTINGS, isolation: 'process', ...settings });
});

test.each([
  ['16MB', 16],
  ['512MiB', 512],
  ['1GB', 1024],
  ['1.5 gb', 1536],
  ['64m', 64],
])('memory %s is %i binary megabytes', async (text, megabytes) => {
  expect((await load(`memory: ${text}`)).memory).toBe(megabytes * MB);
});

test.each([
  ['3', 3],
  ['-1.5', -1.5],
  ['True', true],
  ['false', false],
  ['null', null],
  ['', null],
  ['"3"', '3'],
  ['!!str 3', '3'],
  ['[1, { b: true }]', [1, { b: true }]],
  ...['0660', '1.10', '007', '1e3', 'no', 'Infinity', '12345678901234567891', '10000000000000000000'].map((text) => [
    text,
    text,
  ]),
])('the option %j reaches the plugin as %j', async (text, value) => {
  expect((await load(`options:\n  a: ${text}`)).options).toStrictEqual({ a: value });
});

test('options can be merged', async () => {
  const { options } = await load('options:\n  a: &a { x: 1, y: 2 }\n  b: { <<: *a, y: 3 }');
  expect(options.b).toEqual({ x: 1, y: 3 });
});

test('an option named __proto__ is an ordinary key', async () => {
  const { options } = await load('options: { __proto__: { x: 1 } }');
  expect(Object.entries(options)).toEqual([['__proto__', { x: 1 }]]);
});

test.each([
  ['memory: 256', '1: "memory" cannot be "256"; write a number and its unit, such as 256MB or 1.5GB'],
  ['memory: 15MB', '1: "memory" cannot be "15MB"; write at least 16MB'],
  ['memory: 2000GB', '1: "memory" cannot be "2000GB"; write at most 1024GB'],
  ['isolation: thread', '1: "isolation" cannot be "thread"; write one of worker, process'],
  ['\nisolaton: process', '2: unknown key "isolaton"; did you mean "isolation"?'],
  ['command: a b', '1: "command" is not run by a shell; write each word as an item, such as [python3, ./agent.py]'],
  ['command: []', '1: "command" is empty; write a program and its arguments, such as [python3, ./agent.py]'],
  ['command: [a, {socket}]', '1: YAML takes {socket} for a section; write it in quotes'],
  ['isolation: worker\nuser: a', '2: "user" needs a process of its own; write "isolation: process"'],
  ['isolation: worker\ncommand: [a]', '2: "command" needs a process of its own; write "isolation: process"'],
  ['options: [a]', '1: "options" has a list where keys belong; write them as "key: value"'],
  ['options:\n  a: 1\n  a: 2', '3: the key "a" is already on line 2; keep one of the two'],
])('%j is explained', async (text, fault) => {
  await expect(load(text)).rejects.toEqual(new OperatorError(`${join(folder, 'p.yaml')}:${fault}`));
});
