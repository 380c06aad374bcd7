import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { loadConfig } from '../../../../master/config/load.js';
import { isSnmpdConf } from '../../../../master/config/snmpd/detect.js';
import { splitWords } from '../../../../master/config/snmpd/words.js';
import { folder } from '../config-folder.js';
import { faultsOf, load, meaningOf, warningsOf, write } from './conf-folder.js';

describe('a file as people save it', () => {
  const CLEAN = '# Büro\nsysLocation Zürich\nview few included .1.3.6.1.2.1.1\nrocommunity public default -V few\n';
  it.each([
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['big-endian UTF-16 without a mark', Buffer.from(CLEAN, 'utf16le').swap16()],
    ['Latin-1', Buffer.from(CLEAN, 'latin1')],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['tabs, indents and form feeds', CLEAN.replaceAll(' ', '\t').replaceAll('\n', ' \n\f\n  ')],
    ['capitals', CLEAN.replace(/sysLocation|view|included|rocommunity|default/g, (word) => word.toUpperCase())],
    ['no final line end', CLEAN.trimEnd()],
  ])('reads like a clean one with %s', async (kind, content) => {
    const config = await loadConfig(write('saved', content));
    expect(config.system.location).toBe('Zürich');
    expect(config.warnings).toEqual(kind === 'Latin-1' ? [expect.stringContaining('was read as Latin-1')] : []);
    expect(meaningOf(config)).toEqual(meaningOf(await load(CLEAN)));
  });

  it('has a warning for a secret in Latin-1', async () => {
    expect(await warningsOf(Buffer.from('rocommunity zürich', 'latin1'))).toEqual([
      '1: rocommunity: the line is not UTF-8 and was read as Latin-1; managers have to send its secrets in UTF-8',
    ]);
  });

  it('is refused if it is binary', async () => {
    expect(await faultsOf('sysName a\n\x01\x02')).toEqual([expect.stringMatching(/^2: the file holds binary data/)]);
  });
});

it.each([
  ['rocommunity public', 'agentxd.yaml', true],
  ['sysLocation Rack: 4\nagentaddress udp:161', 'a', true],
  ['listen: 161', 'snmpd.conf', false],
  ['{ "listen": 161 }', 'snmpd.conf', false],
  ['listen: 161\nsystem:\n  location: >\n    view of the sea', 'a', false],
  ['load 12', 'snmpd.conf', true],
  ['listen 161', 'agentxd.yaml', false],
])('%j in %s is an snmpd.conf: %s', (text, name, expected) => {
  expect(isSnmpdConf(Buffer.from(text), name)).toBe(expected);
});

it.each([
  [`a "b c" 'd e'`, ['a', 'b c', 'd e']],
  ['a\\ b "c\\"d"', ['a b', 'c"d']],
  ['a#b "#c" #d e', ['a#b', '#c']],
  ['a"b c" ""', ['a"b', 'c"', '']],
  ['"open to the end', ['open to the end']],
])('splits %j as snmpd does', (text, words) => {
  expect(splitWords(text)).toEqual(words);
});

describe('includes', () => {
  it('are read in their place, and name their own lines', async () => {
    write('d/one.conf', '\nsysContact inner\nsysName inner\nincludeFile ../two words');
    write('d/.hidden.conf', 'sysServices 1');
    write('d/old.conf.bak', 'sysServices 2');
    write('two words', 'agentaddress 1161');
    const config = await load('sysContact outer\nIncludeDir d\nsysName outer');
    expect(config.system).toMatchObject({ contact: 'inner', name: 'outer' });
    expect(config.system.services).toBeUndefined();
    expect(config.listen).toMatchObject([{ port: 1161, origin: `${folder}/two words:1` }]);
    write('two words', '\n\nsysServices 999');
    expect(await faultsOf('includeDir d')).toEqual([
      expect.stringMatching(/^DIR\/two words:3: sysServices: .*0 to 127/),
    ]);
  });

  it('must be there, unless it is a folder', async () => {
    expect(await faultsOf('includeFile gone')).toEqual(['1: "DIR/gone": there is no such file; check the path']);
    expect(await faultsOf('includeDir a.conf')).toEqual([expect.stringContaining('cannot be read (ENOTDIR)')]);
    expect(await warningsOf('includeDir gone')).toEqual(['1: there is no folder "DIR/gone" to include']);
  });

  it('are refused if they go round, nest deeply or multiply', async () => {
    write('b', 'includeDir .');
    expect(await faultsOf('includeFile b')).toEqual(['DIR/b:1: "DIR/a.conf" includes itself; remove this line']);
    for (let i = 0; i < 20; i++) write(`n${i}`, `includeFile n${i + 1}\n`.repeat(3));
    write('n20', '');
    expect(await faultsOf('includeFile n0')).toEqual([expect.stringContaining('nested over 16 deep')]);
    expect(await faultsOf('includeFile n10')).toEqual([expect.stringContaining('over 1024 files')]);
  });

  it('are refused past the limits of size', async () => {
    expect(await faultsOf('sysName a\n'.repeat(20_001))).toEqual([expect.stringContaining('over 20000 directives')]);
    expect(await faultsOf(`sysName ${'a'.repeat(20_000)}`)).toEqual([expect.stringContaining('over 16384 char')]);
    write('big', '#'.repeat(1_000_000));
    expect(await faultsOf('includeFile big\n'.repeat(5))).toEqual([expect.stringContaining('over 4096 KiB')]);
  });
});

describe('the persistent file', () => {
  const STORED = 'oldEngineID 0x8000000001020304\nengineBoots 7\npsysname kept\nagentuser root\n';

  it('is where the file says, or else the environment, or else nowhere', async () => {
    const stored = write('p/snmpd.conf', STORED);
    const file = write('plain.conf', 'rocommunity public');
    vi.stubEnv('SNMP_PERSISTENT_DIR', '');
    expect((await loadConfig(file)).state).toBeUndefined();
    const expected = { state: join(folder, 'p/agentxd'), engineBoots: 7, system: { initial: { name: 'kept' } } };
    vi.stubEnv('SNMP_PERSISTENT_DIR', join(folder, 'p'));
    expect(await loadConfig(file)).toMatchObject(expected);
    expect(await load('[snmp] persistentDir p', { persistentDir: join(folder, 'other') })).toMatchObject(expected);
    expect(readFileSync(stored, 'utf8')).toBe(STORED);
  });

  it('gives way to the command line', async () => {
    write('p/snmpd.conf', STORED);
    const directives = [{ origin: '-u', text: 'agentuser nobody' }];
    expect((await load('persistentDir p', { directives })).runAs).toMatchObject({ user: 'nobody', origin: '-u' });
  });

  it('has the keys that count, with a warning if createUser says otherwise', async () => {
    const key = '0xcaeb925de5df2130d1c50bbf59b932ee';
    write(
      'p/snmpd.conf',
      `${STORED}usmUser 1 3 0x8000000001020304 0x7700 0x7700 NULL .1.3.6.1.6.3.10.1.1.2 ${key} .1.3.6.1.6.3.10.1.2.1 "" ""`,
    );
    expect(await load('persistentDir p\ncreateUser w MD5 password1')).toMatchObject({
      users: [{ name: 'w', auth: { password: 'password1' } }],
      warnings: [],
    });
    const changed = await load('persistentDir p\ncreateUser w MD5 password2');
    expect(changed.users[0].auth.key.toString('hex')).toBe(key.slice(2));
    expect(changed.warnings).toEqual([expect.stringMatching(/a.conf:2: createUser: .*snmpd.conf:5 has other keys/)]);
  });
});
