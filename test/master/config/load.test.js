import { mkdir, writeFile } from 'node:fs/promises';
import { join, relative } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadConfig, parseConfig } from '../../../master/config/load.js';
import { faults, folder, parse, withListen } from './config-folder.js';

const family = (subtree, included, mask = []) => ({ subtree, mask: Uint8Array.from(mask), included });

describe('the file', () => {
  test('needs only an address, and serves nothing else', async () => {
    expect(await parseConfig('listen: 161', 'a.yaml')).toStrictEqual({
      listen: [{ transport: 'udp', host: '0.0.0.0', port: 161, origin: 'a.yaml:1' }],
      maxMessageSize: 65507,
      log: { level: 'info' },
      system: {},
      agentx: [],
      tcp: { maxConnections: 128, idleTimeout: 60 },
      plugins: [],
      views: new Map([['all', [family([0], true), family([1], true), family([2], true)]]]),
      communities: [],
      users: [],
      notify: [],
      proxy: [],
      groups: new Map(),
    });
  });

  test('is named as it was typed, and relative paths start at its folder', async () => {
    await mkdir(join(folder, 'p'));
    await writeFile(join(folder, 'a.yaml'), 'listen: 161\nstate: s\nagentx: unix:run/m\nplugins:\n- directory: ./p\n');
    const typed = relative(process.cwd(), join(folder, 'a.yaml'));
    expect(await loadConfig(typed)).toMatchObject({
      state: join(folder, 's'),
      agentx: [{ listen: { transport: 'unix', path: join(folder, 'run/m') }, origin: `${typed}:3` }],
      plugins: [{ directory: join(folder, 'p'), origin: `${typed}:5` }],
    });
  });

  test('has its relative paths start at the working directory when it comes from a shell pipe', async () => {
    expect((await parseConfig('listen: 161\nstate: s', '/dev/fd/63')).state).toBe(join(process.cwd(), 's'));
  });

  test('is reported in one line when it is missing', async () => {
    expect(await faults(loadConfig(join(folder, 'a.yaml')))).toEqual(['1: there is no such file; check the path']);
  });

  test.each(['', '# only a comment\n', '---\n'])('is refused when it is %j', async (text) => {
    expect(await faults(parse(text))).toEqual(['1: the file has no settings; start with "listen: udp:127.0.0.1:161"']);
  });

  test.each(['', 'null', '~'])('reads keys whose value is %j as absent', async (blank) => {
    const keys = ['maxMessageSize', 'state', 'log', 'system', 'agentx', 'plugins', 'views', 'communities'];
    expect(await withListen(keys.map((key) => `${key}: ${blank}`).join('\n'))).toStrictEqual(await withListen(''));
  });

  test('ignores the case of keys and keywords, but not of names', async () => {
    const text = 'Listen: UDP:161\nMAXMESSAGESIZE: 484\nLog: { Level: WARN }\nSystem: { Name: Ab, ObjectID: 1.30 }';
    expect(await parse(text)).toMatchObject({
      maxMessageSize: 484,
      log: { level: 'warn' },
      system: { name: 'Ab', objectId: [1, 30] },
    });
  });

  test('lets a key of its own override a merged one, and an earlier merge a later', async () => {
    const { agentx } = await withListen(
      'agentx:\n- &a { listen: /a, Timeout: 1, bulk: on }\n- &b { listen: /b, bulk: off, owner: x }\n' +
        '- { <<: [*a, *b], listen: /c, timeout: 3 }',
    );
    expect(agentx[2]).toMatchObject({ listen: { path: '/c' }, timeout: 3, bulk: true, owner: 'x' });
  });

  test('gives a model or located faults, however it is damaged', async () => {
    const sample =
      'listen: [udp:161]\nagentx:\n  - &a { listen: /a, mode: 660 }\n  - { <<: *a, listen: /b }\n' +
      'views:\n  v: { include: [1.3.*] }\ncommunities:\n  - name: "a"\n    read: v\n';
    const edit = fc.tuple(fc.nat(sample.length), fc.nat(3), fc.constantFrom('', ...'\n\t :,-?[]{}&*!|>"\'#%\\'));
    const damage = (text, [at, length, insert]) => text.slice(0, at) + insert + text.slice(at + length);
    await fc.assert(
      fc.asyncProperty(fc.array(edit, { maxLength: 4 }), async (edits) => {
        const loading = parse(edits.reduce(damage, sample));
        if (await loading.catch(() => false)) return;
        for (const line of await faults(loading)) expect(line).toMatch(/^[1-9]\d*: .+; .+$/);
      }),
    );
  });
});

describe('faults', () => {
  test('name a mistyped key once, without saying that the key it stands for is missing', async () => {
    expect(await faults(parse('lisen: 161\n\ncomunities: []\nagentx:\n- listne: /a'))).toEqual([
      '1: unknown key "lisen"; did you mean "listen"?',
      '3: unknown key "comunities"; did you mean "communities"?',
      '5: unknown key "listne"; did you mean "listen"?',
    ]);
  });

  test('do not follow from a mistyped "views" or a faulty view', async () => {
    const use = 'communities: { name: a, read: v }';
    expect(await faults(withListen(`veiws: { v: }\n${use}`))).toEqual([
      '2: unknown key "veiws"; did you mean "views"?',
    ]);
    expect(await faults(withListen(`views: { v: { include: x } }\n${use}`))).toHaveLength(1);
  });

  test('stop at twenty', async () => {
    const lines = await faults(parse(`listen:\n${'- 0\n'.repeat(30)}`));
    expect(lines.slice(20)).toEqual(['22: 10 more from here on; mend the faults above first']);
  });

  test.each([
    ['log: { colour: x }', '2: unknown key "colour"; the keys here are level'],
    ['"st\\nate": x', '2: unknown key "st\\nate"; did you mean "state"?'],
    ['sta\u200bte: x', '2: unknown key "sta\\u{200b}te"; did you mean "state"?'],
    [
      'system: { constructor: x }',
      '2: unknown key "constructor"; the keys here are description, objectId, contact, name, location, authenticationTraps, services, initial, defaults',
    ],
    ['Listen: 162', '2: the key "listen" is already on line 1; keep one of the two'],
    [
      'plugins: { bundled: a, options: {} }',
      '2: "bundled" cannot be "a"; write one of interfaces, host, ip, scripts, overrides',
    ],
    ['plugins:\n- bundled: ip\n- bundled: IP', '4: "ip" is already listed on line 3; remove one of the two'],
    ['plugins: { bundled: ip, options: { rot: / } }', '2: unknown key "rot"; did you mean "root"?'],
    ['plugins: { bundeld: ip }', '2: unknown key "bundeld"; did you mean "bundled"?'],
    ['plugins: { directory: nowhere }', '2: "DIR/nowhere" does not exist; create the directory or correct the path'],
    ['plugins: { directory: /dev/null }', '2: "/dev/null" is not a directory; name the folder that holds the plugins'],
    ['plugins:\n- .\n- ./', '4: "DIR" is already listed on line 3; remove one of the two'],
    ['maxMessageSize: 483', '2: "maxMessageSize" cannot be "483"; write a number of bytes from 484 to 65507'],
    ['maxMessageSize: 65508', '2: "maxMessageSize" cannot be "65508"; write a number of bytes from 484 to 65507'],
    ['log: { level: warm }', '2: "level" cannot be "warm"; did you mean "warn"?'],
    ['log: debug', '2: "log" has a single value where keys belong; write them as "level: ..."'],
    ['state: ~/x', '2: "~" is not expanded in "state"; write the full path'],
    ['state: [a]', '2: "state" has a list where one value belongs; quote text that has YAML punctuation'],
    ['system: { services: 128 }', '2: "services" cannot be "128"; write a whole number from 0 to 127'],
    ['system: { objectId: 1 }', '2: "objectId" has only one number; write at least two, such as 0.0'],
    [`system: { name: ${'é'.repeat(128)} }`, '2: "name" is 256 bytes long; shorten it to 255 or fewer'],
  ])('explain %j', async (text, fault) => {
    expect(await faults(withListen(text))).toEqual([fault]);
  });
});

describe('listen', () => {
  test.each([
    ['udp:127.0.0.1:1161', 'udp', '127.0.0.1', 1161],
    ['udp:1161', 'udp', '0.0.0.0', 1161],
    ['udp6:1161', 'udp6', '::', 1161],
    ['UDP6:[::1]', 'udp6', '::1', 161],
    ['[fe80::1%eth0]:65535', 'udp6', 'fe80::1%eth0', 65535],
    ['10.0.0.1', 'udp', '10.0.0.1', 161],
    ['udp-gateway.example.org:1', 'udp', 'udp-gateway.example.org', 1],
    ['udp6:localhost', 'udp6', 'localhost', 161],
  ])('reads %s', async (text, transport, host, port) => {
    expect((await parse(`listen: "${text}"`)).listen).toMatchObject([{ transport, host, port }]);
  });

  test.each([
    ['udp:0', 'write a port from 1 to 65535'],
    ['udp:host:65536', 'write a port from 1 to 65535'],
    ['udp6:10.0.0.1', 'write udp: before an IPv4 address'],
    ...['10.0.0.256', '::1:161', 'udp:', 'udp:[x]:161', 'upd:host:161'].map((text) => [
      text,
      'write udp:HOST:PORT, or "udp6:[ADDRESS]:PORT" for IPv6',
    ]),
  ])('refuses %s', async (text, fix) => {
    expect(await faults(parse(`listen: "${text}"`))).toEqual([`1: "${text}" is not an address to listen on; ${fix}`]);
  });

  test.each([
    ['state: x', '1: "listen" is missing; add it, as in "listen: udp:127.0.0.1:161"'],
    ['listen:', '1: "listen" is empty; give at least one address, such as udp:127.0.0.1:161'],
    ['listen: TLS:127.0.0.1:161', '1: SNMP over tls is not supported; write udp:HOST:PORT or tcp:HOST:PORT'],
    ['listen:\n- 161\n- udp:0.0.0.0', '3: "udp:0.0.0.0:161" is already listed on line 2; remove one of the two'],
    ['listen:\n- udp6:[::1]\n- udp6:[0::01]', '3: "udp6:[::1]:161" is already listed on line 2; remove one of the two'],
  ])('explains %j', async (text, fault) => {
    expect(await faults(parse(text))).toEqual([fault]);
  });
});

describe('agentx', () => {
  const socket = async (keys) => (await withListen(`agentx: { listen: /a, ${keys} }`)).agentx[0];

  test('reads every key', async () => {
    expect(
      await socket('mode: 600, owner: 0, group: Ops, allow: 1.3, profile: Net-SNMP, bulk: No, timeout: 255'),
    ).toStrictEqual({
      listen: { transport: 'unix', path: '/a' },
      mode: 0o600,
      owner: '0',
      group: 'Ops',
      allow: [[1, 3]],
      profile: 'net-snmp',
      bulk: false,
      timeout: 255,
      origin: `${folder}/a.yaml:2`,
    });
  });

  test.each(['0660', '660', '0o660', '"0660"'])('reads mode %s as octal', async (mode) => {
    expect((await socket(`mode: ${mode}`)).mode).toBe(0o660);
  });

  test('allows nothing when "allow" has no value', async () => {
    expect((await socket('allow: ')).allow).toEqual([]);
  });

  test('refuses a path that sun_path cannot hold', async () => {
    const limit = process.platform === 'linux' ? 107 : 103;
    const longest = '/'.padEnd(limit, 'a');
    expect((await withListen(`agentx: ${longest}`)).agentx[0].listen.path).toBe(longest);
    expect(await faults(withListen(`agentx: ${longest}a`))).toEqual([
      `2: the socket's full path is ${limit + 1} bytes long; choose one of ${limit} or fewer`,
    ]);
  });

  test.each([
    ['- listen: tcp:705\n  mode: 600', '4: "mode" applies only to a unix socket; remove it, or listen on unix:PATH'],
    ['- { listen: /a, mode: 680 }', '3: "mode" cannot be "680"; write three octal digits, such as 0660'],
    ['- { listen: /a, owner: "a:b" }', '3: "owner" cannot be "a:b"; write one name or numeric ID'],
    ['- { listen: /a, bulk: 2 }', '3: "bulk" cannot be "2"; write true or false'],
    ['- { listen: /a, profile: x }', '3: "profile" cannot be "x"; write one of sdk, net-snmp, unknown'],
    ['- { listen: /a, timeout: 0 }', '3: "timeout" cannot be "0"; write a whole number of seconds from 1 to 255'],
    ['- /a\n- unix:/b/../a', '4: "unix:/a" is already listed on line 3; remove one of the two'],
    ['- tcp:705\n- tcp:127.0.0.1', '4: "tcp:127.0.0.1:705" is already listed on line 3; remove one of the two'],
  ])('explains %j', async (text, fault) => {
    expect(await faults(withListen(`agentx:\n${text}`))).toEqual([fault]);
  });
});
