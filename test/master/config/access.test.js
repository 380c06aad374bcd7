import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { View } from '../../../master/access/view.js';
import { faults, folder, parse, withListen } from './config-folder.js';

const community = async (keys) => (await withListen(`communities:\n- read: all\n  ${keys}`)).communities[0];
const family = (subtree, included, mask = []) => ({ subtree, mask: Uint8Array.from(mask), included });

describe('views', () => {
  const view = async (keys) => (await withListen(`views: { v: { ${keys} } }`)).views.get('v');

  test('keep OIDs that look like numbers, and drop an exact repeat', async () => {
    expect(await view('include: [1.3, .1.3, 1.30], exclude: 2')).toEqual([
      family([1, 3], true),
      family([1, 30], true),
      family([2], false),
    ]);
  });

  test('turn * into a mask', async () => {
    const families = await view('include: 1.3.6.1.2.1.2.2.1.*.7');
    expect(families).toEqual([family([1, 3, 6, 1, 2, 1, 2, 2, 1, 0, 7], true, [0xff, 0xbf])]);
    expect([7, 8].map((row) => new View(families).contains([1, 3, 6, 1, 2, 1, 2, 2, 1, 5, row]))).toEqual([
      true,
      false,
    ]);
  });

  test.each(['ff:a0', 'FF.A0', '0xffa0', 'ffa0'])('read the mask %s', async (mask) => {
    expect(await view(`exclude: { subtree: 1.3, mask: ${mask} }`)).toEqual([family([1, 3], false, [0xff, 0xa0])]);
  });

  test.each(['1', '__proto__', 'All'])('may be named %s', async (name) => {
    const config = await withListen(`views: { ${name}: { include: 1.3 } }\ncommunities: { name: a, read: ${name} }`);
    expect(config.views.get(config.communities[0].read)).toEqual([family([1, 3], true)]);
  });

  test.each([
    ['all: {}', '3: the view "all" is built in and cannot be redefined; choose another name'],
    ['v:\n  v:', '4: the key "v" is already on line 3; keep one of the two'],
    ['v: { include: 1.3, exclude: 1.3 }', '3: the subtree 1.3 has another meaning on line 3; keep one of the two'],
    ['v: { include: [1.3.0, 1.3.*] }', '3: the subtree 1.3.0 has another meaning on line 3; keep one of the two'],
    ['v: { include: 3.*.1 }', '3: "3.*.1" is not an OID; the first number must be 0, 1 or 2'],
    ['v: { include: { subtree: 1.*, mask: ff } }', '3: this subtree has both "*" and a mask; use one of the two'],
    ['v: { include: { subtree: 1, mask: ffa } }', '3: "ffa" is not a mask; write pairs of hex digits, such as ff:a0'],
    [
      `v: { include: { subtree: 1, mask: ${'ff'.repeat(17)} } }`,
      '3: the mask has 17 octets; shorten it to 16 or fewer',
    ],
  ])('explain %j', async (text, fault) => {
    expect(await faults(withListen(`views:\n  ${text}`))).toEqual([fault]);
  });
});

describe('communities', () => {
  test.each(['123456', '007', '1e3', 'no', 'null', 'true', '0x1F', 'MiXed'])('keep the name %s', async (name) => {
    expect(await community(`name: ${name}`)).toStrictEqual({ name, read: 'all', context: '' });
  });

  test("do not take JSON's null for a name", async () => {
    expect(await faults(parse('{"listen": 161, "communities": [{"name": null, "read": "all"}]}'))).toEqual([
      '1: "name" has no value; write one, in quotes if it starts with "#"',
    ]);
  });

  test.each(['utf8', 'utf16le'])('read a %s secret file without its mark and line ending', async (encoding) => {
    await writeFile(join(folder, 'secret'), '\ufeff sécret \r\n', encoding);
    expect((await community('name: { file: secret }')).name).toBe(' sécret ');
  });

  test('may repeat a name for other sources', async () => {
    const config = await withListen(
      'communities:\n- { name: &n a, from: 10.0.0.0/8, write: all }\n- { name: *n, read: all }',
    );
    expect(config.communities).toStrictEqual([
      { name: 'a', from: [{ address: Uint8Array.of(10, 0, 0, 0), prefixLength: 8 }], write: 'all', context: '' },
      { name: 'a', read: 'all', context: '' },
    ]);
  });

  test.each([
    ['{ name: a }', '3: this community has no view; add "read" or "write", as in "read: all"'],
    ['{ name: a, raed: all }', '3: unknown key "raed"; did you mean "read"?'],
    ['{ name: a, read: al }', '3: no view is named "al"; did you mean "all"?'],
    ['{ name: a, write: private }', '3: "write" does not name a view; define it under "views", or use one of "all"'],
    [
      '{ name: a, read: all, from: [] }',
      '3: "from" is empty, so nothing could match; list networks, or remove it to accept any source',
    ],
    ['{ name: a, read: all, from: ::1/129 }', '3: "::1/129" is not a network; after "/" write a length from 0 to 128'],
    [`{ name: a, read: all, context: ${'c'.repeat(33)} }`, '3: "context" is 33 bytes long; shorten it to 32 or fewer'],
    ['{ name: "", read: all }', '3: the secret for "name" is empty; give it 1 to 255 bytes'],
    [`{ name: ${'é'.repeat(128)}, read: all }`, '3: the secret for "name" is too long; give it 1 to 255 bytes'],
    ['{ name: {}, read: all }', '3: "name" needs exactly one source; write { env: NAME } or { file: PATH }'],
    [
      '{ name: { env: AGENTXD_UNSET }, read: all }',
      '3: the environment variable "AGENTXD_UNSET" is not set; set it where agentxd is started',
    ],
    ['{ name: { file: none }, read: all }', '3: "DIR/none": there is no such file; check the path'],
    [
      '{ name: a, read: all }\n- { name: a, from: ::1, write: all }',
      '4: this entry can never match, as the one on line 3 has the same name and no "from"; give that one a "from", or put it last',
    ],
  ])('explain %j', async (text, fault) => {
    expect(await faults(withListen(`communities:\n- ${text}`))).toEqual([fault]);
  });

  test.each([
    '*s3cret',
    '!s3cret',
    '!!s3cret',
    '! s3cret',
    '&s3cret',
    '&s3cret more',
    '@s3cret',
    '#s3cret',
    '|s3cret',
    '[s3cret]',
    '{s3cret}',
    's3cret: x',
  ])('say to quote the name %s, without showing it', async (name) => {
    const [fault, ...others] = await faults(community(`name: ${name}`));
    expect(fault).toMatch(/^4: .*quote/);
    expect(fault).not.toContain('s3cret');
    expect(others).toEqual([]);
  });

  test.each([
    'communities: { name: x,s3cret, read: all }',
    'communities: { name: x,s3cret: y, read: all }',
    'communities: { name:s3cret, read: all }',
    'communities: { s3cret: { read: all }, s3cret: { read: all } }',
    'communities: [s3cret]',
    'communities: { name: { s3cret: x }, read: all }',
    'communities: { name: "\\s3cret", read: all }',
    'communities:\n- from: ::1\n    name s3cret',
    'rocommunity s3cret: default',
  ])('keep the secret out of the faults of %j', async (text) => {
    expect((await faults(withListen(text))).join()).not.toContain('3cret');
  });
});
