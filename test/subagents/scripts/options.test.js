import { expect, test } from 'vitest';
import { options } from '../../../master/config/bundled/scripts.js';
import {
  parseExec,
  parseExtend,
  parsePass,
  parsePassPersist,
  parseSh,
} from '../../../master/config/bundled/snmpd-scripts.js';
import { readYamlText } from '../../../master/config/reader.js';

const read = (text) => readYamlText(text, '/etc/agentxd/a.yaml', options);

test('a relative program starts at the folder of the file, and a bare name stays', async () => {
  expect(await read('extend: [{ name: a, command: [bin/a, ./b] }, { name: b, command: uptime }]')).toEqual({
    extend: [
      { name: 'a', command: ['/etc/agentxd/bin/a', './b'] },
      { name: 'b', command: ['uptime'] },
    ],
  });
});

test.each([
  ['extend: { name: a, command: x }\nexec: { name: a, command: x }', ':2: the name "a" is already on line 1'],
  ['pass: { oid: 1.3.6, command: x }\npassPersist: { oid: .1.3.6, command: x }', ':2: a script for 1.3.6 with'],
  ['extend:\n  name: a\n  command: df -k', ':3: "command" is not run by a shell'],
  ['extend: { name: a, command: [""] }', ':1: "command" names no program'],
  [`extend: { name: ${'n'.repeat(114)}, command: x }`, 'too long together'],
  ['pass: { oid: 1, command: x }', 'write 2 to 127 numbers'],
  ['inherit: [TOKEN=secret]', /without values(?!.*secret)/],
])('%j is refused', async (text, fault) => {
  await expect(read(text)).rejects.toThrow(fault);
});

test.each([
  [
    parseExtend,
    '-execType sh -cacheTime 9 .1.3.6 a ls | wc',
    { name: 'a', command: ['ls', '| wc'], shell: true, oid: '.1.3.6', cacheTime: 9 },
  ],
  [parseExtend, 'a\t/bin/x  "b c" # d', { name: 'a', command: ['/bin/x', 'b c'], shownArgs: '"b c" # d' }],
  [parseSh, 'a /bin/x', { name: 'a', command: ['/bin/x'], shell: true }],
  [parsePass, '-p10 .1.3.6 /bin/x "a b" c;d', { oid: '.1.3.6', command: ['/bin/x', 'a b', 'c'], priority: 10 }],
  [parsePassPersist, '1.3.6 /bin/x "a b"', { oid: '1.3.6', command: ['/bin/x', '"a', 'b"'] }],
])('%o reads %j', (parse, line, entry) => {
  expect(parse(line)).toEqual(entry);
});

test.each([
  [parseExtend, 'a', 'the name or the program is missing'],
  [parseExtend, '-cacheTime soon a /bin/x', '-cacheTime cannot be "soon"'],
  [parseExec, '.1.3.6 a /bin/x', 'takes no OID'],
  [parsePass, '.1.3.6 # /bin/x', 'the OID or the program is missing'],
  [parsePass, '-p high .1.3.6 /bin/x', 'the priority cannot be "high"'],
  [parsePass, '-x .1.3.6 /bin/x', '"-x" is no option'],
])('%o refuses %j', (parse, line, fault) => {
  expect(() => parse(line)).toThrow(fault);
});
