import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import * as lines from '../../master/config/bundled/snmpd-scripts.js';
import { startAgentxd } from '../peers/agentxd.js';
import { createManager } from '../peers/manager.js';
import { startSnmpd } from '../peers/net-snmp.js';
import { makeHome, removeHome } from '../peers/process.js';

const ROOT = '1.3.6.1.4.1.32473';

/** The type and the value of each instance that the pass scripts serve, as printf formats. */
const INSTANCES = [
  ...[
    'integer\\n-5',
    'INTEGER32\\n 12.9x',
    'integer\\n',
    'integer\\n5000000000',
    'integer64\\n-5',
    'integer64\\n5000000000',
  ],
  ...['gauge\\n4294967301', 'Gauge32\\n-1', 'unsigned\\n7', 'counter\\n4294967295', 'timeticks\\n100', 'timetick\\n1'],
  ...[
    'counter64\\n18446744073709551614',
    'Counter64\\n98446744073709551615',
    'ipaddress\\n192.0.2.1',
    'objectid\\n.1.3.6x',
  ],
  ...['objectid\\n0', 'octet\\n00 ff 0x43 1ab zz', 'octetstring\\n', 'opaque\\n01 02'],
  ...['string\\n a "b" ', 'STRING\\r\\nZürich\\r', 'string\\n'],
];

const ANSWER = `answer() {
  n=\${2#$root}; n=\${n#.}; [ $1 = getnext ] && n=$((n + 1))
  case $n in ${INSTANCES.map((instance, i) => `${i + 1}) printf '%s\\n${instance}\\n' $root.$n;;`).join('\n')}
  *) return 1;; esac
}
judge() { printf '%s\\n' "$*" >> \${0%/*}/sets; case $* in *string*-*) echo "$*" | sed 's/.*string "*//';; *) echo DONE;; esac; }`;

const SCRIPTS = {
  args: `printf '[%s]' "$@"`,
  print: 'printf "$1"',
  noisy: 'echo out; echo err > /dev/stderr; echo more > /dev/stdout; cat; exit 200',
  killed: 'echo last words; kill -9 $$',
  big: `head -c 60000 /dev/zero | tr '\\0' x`,
  pass: `root=.${ROOT}.1; ${ANSWER}
    case $3 in -g) answer get $4;; -n) answer getnext $4;; -s) judge "$(printf '[%s]' "$1" "$2" "$4")" "$5" "$6";; esac`,
  persist: `root=.${ROOT}.2; ${ANSWER}
    while read -r verb; do case $verb in
      PING) echo PONG;;
      get*) read -r oid; answer $verb $oid || echo NONE;;
      set) read -r oid; read -r value; read -r empty; judge "$(printf '[%s]' "$@" $oid "$empty")" "$value";;
    esac; done`,
};

const CONF = String.raw`
extend words @/args one   "two  words" 'three' a\ b "q\"r" a"b c"d "e"f "" $HOME *; # comment
extend "a name" "@/args first" second
extend empty @/print ""
extend blank @/print \\n
extend trailing @/print a\\n\\n\\n
extend unended @/print \\na\\nb
extend crlf @/print a\\r\\nb\\r\\n
extend binary @/print \\377\\001é\\n
extend noisy @/noisy
extend killed @/killed
extend missing @/missing
extend folder @
extend headless @/headless
extend -cacheTime 20 -execType sh flags @/args "a  b" | tr a-z A-Z
extend -cacheTime -1 uncached /bin/true
extend-sh status echo a; echo b >&2; exit 3
extend-sh signal kill -9 $$
extend-sh unknown @/missing
extend .${ROOT}.3 big @/big
exec first @/noisy
sh second @/print 'a\nb' | cat
exec third @/args "a  b"
pass -p 100 .${ROOT}.1 @/pass "a  b" c\ d ; ignored
pass_persist .${ROOT}.2 @/persist "a  b" ; ignored
override .1.3.6.1.2.1.1.1.0 octet_str "Our own words"
override .${ROOT}.1.3 integer 0x10
override -rw .${ROOT}.4.1.0 uinteger 010
override .${ROOT}.4.2.0 OCTET_STR 0x414
override .${ROOT}.4.3.0 octet_str two words
override .${ROOT}.4.4.0 object_id .1.3.6
override .${ROOT}.4.5.0 timeticks -1
override .${ROOT}.4.6.0 counter 5`;

const DIRECTIVES = {
  extend: ['extend', lines.parseExtend],
  'extend-sh': ['extend', lines.parseExtendSh],
  exec: ['exec', lines.parseExec],
  sh: ['exec', lines.parseSh],
  pass: ['pass', lines.parsePass],
  pass_persist: ['passPersist', lines.parsePassPersist],
  override: ['values', lines.parseOverride],
};

let home;
let agents = [];

beforeAll(async () => {
  home = makeHome();
  for (const [name, body] of Object.entries(SCRIPTS))
    writeFileSync(join(home, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  writeFileSync(join(home, 'headless'), 'echo hello\n', { mode: 0o755 });
  const conf = CONF.replaceAll('@', home).trim();
  const lists = {};
  for (const [, directive, rest] of conf.matchAll(/^(\S+) (.*)/gm)) {
    const [list, parse] = DIRECTIVES[directive];
    lists[list] = [...(lists[list] ?? []), parse(rest)];
  }
  const { values, ...options } = lists;
  const plugins = [
    { bundled: 'scripts', options },
    { bundled: 'overrides', options: { values } },
  ];
  agents = await Promise.all([startAgentxd({ plugins }), startSnmpd({ conf })]);
});

afterAll(async () => {
  await Promise.all(agents.map((agent) => agent.stop()));
  removeHome(home);
});

/** Resolves to what both agents gave. */
async function same(ask) {
  const results = [];
  for (const { port } of agents) results.push(await ask(createManager({ port, root: ROOT })));
  expect(results[0]).toEqual(results[1]);
  return results[0];
}

test.each([
  ['the extend tables', '.1.3.6.1.4.1.8072.1.3.2', 284],
  ['extTable', '.1.3.6.1.4.1.2021.8', 21],
  ['pass, with an override in it', '1', INSTANCES.length],
  ['pass_persist', '2', INSTANCES.length],
  ['a large output at an OID of its own', '3', 14],
  ['overrides', '4', 6],
])('a walk of %s', async (_, oid, count) => {
  expect(await same((snmp) => snmp.walk(oid))).toHaveLength(count);
});

test('gets, of what exists and of what does not', async () => {
  const oids = [
    '.1.3.6.1.2.1.1.1.0',
    '1.1',
    '1.3',
    '1.99',
    '2.1',
    '2.99',
    '3.1.1',
    '3.3.1.9.1.97',
    '3.4.1.2.3.98.105.103.2',
    '4.1.0.1',
  ];
  expect((await same((snmp) => snmp.get(...oids)))[0]).toBe('STRING: "Our own words"');
});

test.each(['1.1', '2.1'])('a script is told the same of sets at %s', async (oid) => {
  const values = [
    ['i', '-5'],
    ['u', '7'],
    ['t', '9'],
    ['a', '192.0.2.1'],
    ['o', '.1.3.6'],
    ['x', '00ff0a'],
    ['s', ''],
    ['s', 'a  $b'],
  ];
  const told = await same(async (snmp) => {
    writeFileSync(join(home, 'sets'), '');
    expect(await snmp.set(...values.map((value) => [oid, ...value]))).toBe('noError');
    return readFileSync(join(home, 'sets'), 'utf8').trimEnd().split('\n');
  });
  expect(told).toHaveLength(values.length);
});

test.each([
  [['1.1', 's', 'not-writable'], 'notWritable at 1.1'],
  [['1.1', 's', 'Wrong-Type'], 'wrongType at 1.1'],
  [['1.99', 'i', '1'], 'noError'],
  [['2.1', 's', 'inconsistent-value'], 'inconsistentValue at 2.1'],
  [['2.1', 's', 'commit-failed'], 'commitFailed at 2.1'],
  [['2.99', 'i', '1'], 'notWritable at 2.99'],
  [['4.1.0', 'u', '8'], 'noError'],
  [['4.1.0', 's', 'x'], 'wrongType at 4.1.0'],
  [['4.1.0.1', 'u', '1'], 'noCreation at 4.1.0.1'],
  [['4.6.0', 'i', '1'], 'notWritable at 4.6.0'],
])('the set %j', async (assignment, status) => {
  expect(await same((snmp) => snmp.set(assignment))).toBe(status);
});
