import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { importSnmpdFile } from '../../../../master/config/snmpd/load.js';
import { runAgentxd } from '../../../peers/agentxd.js';
import { faults, parse, withListen } from '../config-folder.js';
import { load, meaningOf, write } from './conf-folder.js';

const name = fc.constantFrom('a', 'all', 'null', '~', '007', '1e3', 'no', '*x', '<<', 'é:', 'community-1', '__proto__');
const user = name.filter((word) => word !== 'community-1');
const oneOf = (words) => fc.constantFrom(...words.split(' '));
const line = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? oneOf(part) : part))).map((words) => words.join(' '));
const directive = fc.oneof(
  line(
    'sysLocation sysDescr psysname engineID',
    name,
    name.map((word) => `#${word}`),
  ),
  line('view', name, 'included excluded', '.1 .1.3 .1.30 system'),
  line('view', name, 'included', '.1.3.6', '80 fe:0'),
  line('rocommunity rwcommunity6', name, 'default 10.0.0.0/8 ::1 !default', '-V', name, '"" c c*'),
  line('com2sec', name, 'default', name),
  line('group', name, 'v1 v2c usm', user),
  line('access', name, '"" c', 'any v2c usm', 'noauth priv', 'exact prefix', name, name, name),
  line('rouser rwuser', user, 'noauth auth priv'),
  line('createUser', user, 'MD5 SHA', '12345678 "null:\\"#!"', 'AES #'),
  line('trapsink informsink', '192.0.2.1 udp6:[::1]:1162', name),
  line('extend', name, '/bin/echo', name),
  line('proc', name, '0 7'),
);

it('prints YAML that loads to the same configuration', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(directive, { maxLength: 30, size: 'max' }), async (lines) => {
      const text = ['master agentx', 'agentXPerms 0660', ...lines].join('\n');
      const { yaml } = await importSnmpdFile(write('a.conf', text));
      expect(meaningOf(await parse(yaml))).toEqual(meaningOf(await load(text)));
    }),
    { numRuns: 40 },
  );
});

it('is a command that keeps warnings out of the YAML', async () => {
  const file = write('a.conf', 'rocommunity public 10.0.0.0/8\nsmuxpeer .1.3.6 hush');
  const { status, stdout, stderr } = await runAgentxd(['import', file]);
  expect([status, stderr]).toEqual([0, `warning: ${file}:2: "smuxpeer" is not supported, so the line is ignored\n`]);
  expect(parseYaml(stdout).communities).toEqual([{ name: 'public', from: ['10.0.0.0/8'], read: 'all' }]);
});

it('refuses a file that is YAML already', async () => {
  expect(await faults(importSnmpdFile(write('a.yaml', 'listen: 161')))).toEqual([
    '1: this is empty or is YAML already; name an snmpd.conf',
  ]);
});

it.each([
  ['communities: { name: a, deny: true, read: all }', 'both denies and grants'],
  ['users: { name: u }\ngroups: { g: [] }\nmembers: { u: g }', 'is one of "users"'],
  ['members: { u: g }', 'does not name a group'],
  ['users: { name: u, auth: { protocol: md5, masterKey: "00" } }', '"masterKey" has the wrong size for md5'],
])('checks the keys that it prints: %j', async (text, fault) => {
  expect(await faults(withListen(text))).toEqual([expect.stringContaining(fault)]);
});
