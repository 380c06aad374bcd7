import { expect, test } from 'vitest';
import { parseYaml } from '../../../master/config/yaml-text.js';

function plain(value) {
  if (value.kind === 'text') return value.text;
  if (value.kind === 'list') return value.items.map(plain);
  return Object.fromEntries(value.entries.map((entry) => [entry.key, plain(entry.value)]));
}

function fault(text) {
  try {
    return parseYaml(text);
  } catch (error) {
    return error.faults.map(({ line, message }) => `${line}: ${message}`).join('\n');
  }
}

test.each([
  ['a tab for each level', 'a:\n\t- b: 1\n\t\tc: 2\n'],
  ['a tab and then spaces', 'a:\n\t- b: 1\n\t  c: 2\n'],
  ['a tab after the dash', 'a:\n-\tb: 1\n\tc: 2\n'],
  ['a tab for eight spaces', 'a:\n      - b: 1\n\tc: 2\n'],
  ['tab-indented JSON', JSON.stringify({ a: [{ b: 1, c: 2 }] }, null, '\t')],
  ['trailing spaces and tabs', 'a: \n- b: 1\t\n\t\n  c: 2  \n'],
  ['document markers and a directive', '%YAML 1.1\n---\na: [{ b: 1, c: 2 }]\n---\n'],
])('reads %s', (_name, text) => {
  expect(plain(parseYaml(text))).toEqual({ a: [{ b: '1', c: '2' }] });
});

test('keeps the tabs inside a block of text', () => {
  expect(plain(parseYaml('a: |\n  x\n  \ty\n'))).toEqual({ a: 'x\n\ty\n' });
});

test.each([
  ['a:\n  b:\n\tc: 1', '3: the meaning depends on how wide a tab is; indent with spaces only'],
  ['a:\n\t- b: 1\n\t\tc: *x', '3: "*" starts an alias, and no such anchor is above; if it is text, quote it'],
  ['a:\n  b: 1\n c: 2', '3: the indentation is wrong; line up the keys of a section and the dashes of a list'],
  ['a: 1\nb: [1,\n  2\nc: 3', '2: a quote or bracket is not closed; close it, and indent the lines inside it'],
  ['a: "1\n\nb: 2', '1: a quote or bracket is not closed; close it, and indent the lines inside it'],
  ['a: [udp6:[::]:161]', '1: YAML takes these brackets for a list; put the address in quotes, as in "udp6:[::]:161"'],
  ['a: 1\n---\nb: 2', '2: a second YAML document starts here; remove the "---" or "..." between the two'],
  ['a:\n\u00a0\u00a0b: 1', '2: this line has a no-break space; use ordinary spaces'],
  ['```yaml\na: 1\n```', '1: this is a Markdown code fence; remove the lines with ```'],
  ['// note\n{"a": 1}', '1: this is not a YAML comment; start comments with "#"'],
  ['a: { b: Rack 4, Room 2 }', '1: an entry has no ": "; write "key: value", and quote text that has a comma'],
  ['a: {{ template }}', '1: a list or section is used as a key; if it is text, quote it'],
  ['<<: a', '1: "<<" merges only sections; write "<<: *anchor"'],
])('explains %j', (text, expected) => {
  expect(fault(text)).toBe(expected);
});

test.each(['[', '- ', '{a: '])('stops at absurd nesting of %j', (opening) => {
  expect(fault(opening.repeat(100_000))).toBe('1: values are nested more than 64 deep; flatten them');
});

test('stops at an alias inside its own anchor', () => {
  expect(fault('&a [*a]')).toMatch(/^1: values are nested more than 64 deep; .* alias/);
});

test.each([
  ['lists', '[x]', (i) => `[*a${i}, *a${i}]`, 40],
  ['merges', '{ x: y }', (i) => `{ <<: [*a${i}, *a${i}] }`, 40],
  ['long text', 'x'.repeat(100_000), (i) => `[*a${i}, *a${i}]`, 8],
])('stops an alias bomb of %s', (_name, seed, double, length) => {
  const levels = Array.from({ length }, (_, i) => `- &a${i + 1} ${double(i)}\n`);
  expect(fault(`- &a0 ${seed}\n${levels.join('')}`)).toMatch(/^\d+: the file has over 100000 values/);
});
