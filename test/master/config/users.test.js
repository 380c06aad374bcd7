import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { parseConfig } from '../../../master/config/load.js';
import { weaknessesOf } from '../../../master/config/weaknesses.js';
import { makeHome, removeHome } from '../../peers/process.js';
import { keysFor } from '../../support/naive-usm.js';
import { createV3Rig, ENGINE_ID, userWith } from '../../support/v3-rig.js';

/** The text starts at line 2. */
const parse = (text) => parseConfig(`listen: 161\n${text}\n`, 'a.yaml');
const AUTH = 'auth: { protocol: sha256, password: hush-hush }';

describe('a secret', () => {
  const user = userWith('ops', 'sha1', 'aes256-cisco', 'pass wörd');
  const keys = keysFor(user, ENGINE_ID);
  const secrets = {
    password: [user.auth.password, user.priv.password],
    key: [`0x${keys.auth.key.toString('hex')}`, keys.priv.key.toString('hex').toUpperCase().replace(/..\B/g, '$&:')],
    'short key': [keys.auth.key.toString('hex'), keys.priv.key.toString('hex', 0, 20)],
  };
  const sources = {
    'the text': (text) => text,
    'a file': (text) => {
      const home = makeHome();
      onTestFinished(() => removeHome(home));
      writeFileSync(join(home, 'secret'), `${text}\r\n`);
      return { file: join(home, 'secret') };
    },
    'the environment': (text, i) => {
      vi.stubEnv(`SECRET_${i}`, text);
      onTestFinished(() => vi.unstubAllEnvs());
      return { env: `SECRET_${i}` };
    },
  };

  test.each(Object.keys(secrets).flatMap((kind) => Object.keys(sources).map((source) => [kind, source])))(
    'may be a %s in %s',
    async (kind, source) => {
      const [auth, priv] = secrets[kind].map(sources[source]).map((secret) => ({ [kind.split(' ').at(-1)]: secret }));
      const written = { name: 'ops', auth: { protocol: 'sha1', ...auth }, priv: { protocol: 'aes256-cisco', ...priv } };
      const { login } = await createV3Rig({ users: [{ ...written, read: 'all' }] });
      expect(await login(user).outcome()).toBe('noError');
    },
  );
});

test.each([
  ['SHA', 'AES', 'sha1', 'aes128'],
  ['SHA-256', 'AES-192-C', 'sha256', 'aes192-cisco'],
  ['sha_512', 'AES256-Cisco', 'sha512', 'aes256-cisco'],
  ['MD5', 'AES-256', 'md5', 'aes256'],
])('%s and %s are understood', async (hash, cipher, ...names) => {
  const [{ auth, priv }] = (await parse(`users: ${JSON.stringify([userWith('ops', hash, cipher)])}`)).users;
  expect([auth.protocol.name, priv.protocol.name]).toEqual(names);
});

describe('a fault gives its line and the fix, and no secret', () => {
  async function fault(text) {
    const { message } = await parse(text).catch((error) => error);
    expect(message).not.toContain('hush');
    return message?.replaceAll('a.yaml:', '');
  }

  test.each([
    [
      'auth: { protocol: sha256, password: hush }',
      '4: the password is too short, and managers would refuse it; give it 8 bytes or more',
    ],
    ['auth: { protocol: sha256 }', '4: "auth" needs one secret; write "password" or "key"'],
    ['auth: { protocol: md5, password: hush-hush, key: 00 }', '4: "auth" needs one secret; write "password" or "key"'],
    ['auth: { password: hush-hush }', '4: "protocol" is missing; add it, as in "protocol: sha256"'],
    [
      'auth: { protocol: hush-hush, password: sha256-sha256 }',
      '4: "protocol" cannot be that; write one of md5, sha1, sha224, sha256, sha384, sha512',
    ],
    [
      'auth: { protocol: md5, hush-hush }',
      '4: an entry has no ": "; write "key: value", and quote text that has a comma',
    ],
    ['auth: hush-hush', '4: "auth" has a single value where keys belong; write them as "protocol: sha256"'],
    ['auth:', '4: "protocol" is missing; add it, as in "protocol: sha256"'],
    [
      'auth: { protocol: md5, key: hush-hush }',
      '4: "key" is not in hex; write a localised key as pairs of hex digits, or use "password"',
    ],
    ['auth: { protocol: md5, key: 0x0011 }', '4: "key" has the wrong size for md5; give it 16 bytes'],
    [
      'auth: { protocol: md5, password: { env: NO_SUCH_VARIABLE } }',
      '4: the environment variable "NO_SUCH_VARIABLE" is not set; set it where agentxd is started',
    ],
    ['priv: { protocol: aes128, password: hush-hush }', '4: SNMPv3 has no privacy without authentication; add "auth"'],
    [
      `${AUTH}\n  priv: { protocol: aes192, key: 0x0011 }`,
      '5: "key" has the wrong size for aes192; give it 24 or 32 bytes',
    ],
    [
      `${AUTH}\n  priv: { protocol: twofish, password: hush-hush }`,
      '5: "protocol" cannot be that; write one of des, aes128, aes192, aes256, aes192-cisco, aes256-cisco',
    ],
    [
      'password: hush-hush',
      '4: unknown key (not shown, in case it is a secret); the keys here are name, auth, priv, read, write, notify, group, context',
    ],
    ['read: hush-hush', '4: "read" does not name a view; define it under "views", or use one of "all"'],
    ['group: staff', '4: "group" does not name a group; define it under "groups"'],
    [
      'context: ups',
      '3: "context" limits the user\'s own views, and it has none; add "read", or limit the group\'s rules',
    ],
    [`read: all\n  context: ${'c'.repeat(33)}`, '5: "context" is 33 bytes long; shorten it to 32 or fewer'],
  ])('for a user with %j', async (keys, expected) => {
    expect(await fault(`users:\n- name: ops\n  ${keys}`)).toBe(expected);
  });

  test.each([
    ['users: [{ read: all }]', '2: "name" is missing; add it, as in "name: ops"'],
    ['users: [{ name: "" }]', '2: this user has no name; give it one'],
    [`users: [{ name: ${'é'.repeat(17)} }]`, '2: the name of this user is too long; give it 32 bytes or fewer'],
    ['users: [{ name: community-0001 }]', '2: the master uses the name "community-0001" itself; choose another'],
    ['users:\n- name: ops\n- name: ops', '4: "ops" is already listed on line 3; remove one of the two'],
    [
      'groups: { g: [] }\nusers: [{ name: ops, group: g, read: all }]',
      '3: this entry has both "group" and views of its own; move the views to the group, or remove "group"',
    ],
    [
      'groups: { ops: [] }\nusers: [{ name: ops, read: all }]',
      '3: a group is also named "ops"; rename one of the two, or write "group" in place of the views',
    ],
    ['groups: { community-0001: [] }', '2: the master uses the name "community-0001" itself; choose another'],
    ['views: { (none): { include: 1 } }', '2: the master uses the name "(none)" itself; choose another'],
    ['groups: { g: [{ read: all }] }', '2: "level" is missing; add it, as in "level: authPriv"'],
    [
      'groups: { g: [{ level: authPriv, model: v2c }] }',
      '2: v2c cannot reach authPriv, so this rule could never match; write "level: noAuthNoPriv"',
    ],
    [
      'groups:\n  g:\n  - { level: authPriv, context: a }\n  - { level: authPriv, context: "a*" }',
      '5: "any at authPriv in context \'a\'" is already listed on line 4; remove one of the two',
    ],
  ])('for %j', async (text, expected) => {
    expect(await fault(text)).toBe(expected);
  });

  test.each(['0x80000001', '80'.repeat(33), '0000000000', 'ffffffffff', '0x8000000006', '80000000011', 'rack4'])(
    'for the engine ID %s',
    async (id) =>
      expect(await fault(`engineId: ${id}`)).toMatch(/^2: ".*" is not an engine ID; write 5 to 32 bytes in hex/),
  );
});

describe('the warnings', () => {
  const warnings = async (settings) =>
    weaknessesOf(await parseConfig(JSON.stringify({ listen: 161, state: 's', ...settings }), 'a.yaml'));
  const weak = (list) => [`weak SNMPv3 security for ${list}; prefer authPriv with sha256 and aes128`];

  test('name all weak choices in one line', async () => {
    const users = [
      userWith('a', 'md5', 'des'),
      userWith('b', 'sha1', 'aes128'),
      userWith('c', 'sha224', 'aes192'),
      userWith('d'),
    ];
    expect(await warnings({ users })).toEqual(weak('"a" (md5, des), "b" (sha1), "d" (no authentication)'));
    expect(await warnings({ users: [users[2]] })).toEqual([]);
  });

  test('name ten users at most', async () => {
    const users = Array.from({ length: 12 }, (_, i) => userWith(`${i}`, 'md5'));
    expect(await warnings({ users })).toEqual([expect.stringContaining('"9" (md5) and 2 more;')]);
  });

  test.each([
    ['any', weak('"ops" (its group needs no authentication)')],
    ['v2c', []],
  ])('tell of a rule for %s that makes keys needless', async (model, expected) => {
    const groups = { staff: [{ level: 'noAuthNoPriv', model, read: 'all' }] };
    expect(await warnings({ groups, users: [{ ...userWith('ops', 'sha256'), group: 'staff' }] })).toEqual(expected);
  });

  test('tell of users without a state folder, and of a master that nobody can ask', async () => {
    expect(await warnings({ state: undefined, users: [userWith('ops', 'sha256')] })).toEqual([
      'there is no "state" folder, so the engine ID changes at each start; configure one',
    ]);
    expect(await warnings({})).toEqual(['no community or user is configured']);
  });
});
