import { createPrivateKey } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { configFromObject } from '../../../master/config/from-object.js';
import { parseConfig } from '../../../master/config/load.js';
import { runAgentxd } from '../../peers/agentxd.js';
import { makeHome, removeHome } from '../../peers/process.js';
import { certificateMaker, EXPIRED, FUTURE } from '../transport/certificates.js';

const home = makeHome();
afterAll(() => removeHome(home));

const parse = (text) => parseConfig(text, join(home, 'a.yaml'));
const faults = (text) =>
  parse(text).then(
    () => [],
    ({ message }) => message.replaceAll(`${home}/a.yaml:`, '').split('\n'),
  );

function file(name, contents) {
  writeFileSync(join(home, name), contents, { mode: 0o644 });
  return name;
}

describe('addresses', () => {
  test.each([
    ['TCP:127.0.0.1:1161', 'tcp', '127.0.0.1', 1161],
    ['tcp:161', 'tcp', '0.0.0.0', 161],
    ['tcp6:161', 'tcp6', '::', 161],
    ['tcp:[::1]', 'tcp6', '::1', 161],
    ['tcp6:[fe80::1%eth0.7]:161', 'tcp6', 'fe80::1%eth0.7', 161],
    ['udp6:[FE80::1%br_lan]:161', 'udp6', 'FE80::1%br_lan', 161],
    ['tcp-gateway', 'udp', 'tcp-gateway', 161],
  ])('reads %s', async (text, transport, host, port) => {
    expect((await parse(`listen: "${text}"`)).listen).toMatchObject([{ transport, host, port }]);
  });

  const NAME_IT = 'write the name of its interface after it, as in [fe80::1%eth0]';
  test.each([
    ['listen', 'tcp6:192.0.2.1', 'write tcp: before an IPv4 address'],
    ['listen', 'tcp:::1', 'write tcp:HOST:PORT, or "tcp6:[ADDRESS]:PORT" for IPv6'],
    ['listen', 'udp6:[fe80::1]', NAME_IT],
    ['listen', 'udp6:[fe80::1%]', NAME_IT],
    ['listen', 'udp6:[fe80::1%2]', NAME_IT],
    ['listen', 'udp6:[::%eth0]', 'only a link-local address has a zone; remove it'],
    ['listen', 'tcp6:[fe80::1%br_lan]', 'over TCP a zone may have only letters, digits, "-" and "."'],
    ['agentx', 'tcp:[fe80::1]:705', NAME_IT],
    ['agentx', 'tcp:192.0.2.256:705', 'write an IP address or a host name'],
  ])('%s refuses %s, which would never come up', async (key, text, fix) => {
    expect(await faults(JSON.stringify({ listen: 161, [key]: text }))).toEqual([
      `1: "${text}" is not an address to listen on; ${fix}`,
    ]);
  });

  test('UDP and TCP may have the same port', async () => {
    expect(await faults('listen: [udp:161, tcp:161]')).toEqual([]);
  });
});

describe('tcp and runAs', () => {
  test.each([
    ['tcp: { idleTimeout: 5 }', { tcp: { maxConnections: 128, idleTimeout: 5 } }],
    ['tcp:', { tcp: { maxConnections: 128, idleTimeout: 60 } }],
    ['runAs: snmp', { runAs: { user: 'snmp', origin: `${home}/a.yaml:2` } }],
    ['runas: { user: 99, group: adm }', { runAs: { user: '99', group: 'adm' } }],
  ])('reads %s', async (text, expected) => {
    expect(await parse(`listen: 161\n${text}`)).toMatchObject(expected);
  });

  test.each([
    [
      'metrics: false',
      'the metrics need an address; write one such as tcp:127.0.0.1:9161, or remove the key to turn them off',
    ],
    ['tcp: { maxConnections: 0 }', '"maxConnections" cannot be "0"; write a whole number from 1 to 65535'],
    ['tcp: { idleTimeout: 1m }', '"idleTimeout" cannot be "1m"; write a whole number of seconds from 1 to 86400'],
    ['runAs: { group: adm }', '"user" is missing; add it, as in "user: agentxd"'],
    ['runAs:', '"user" has no value; write one, in quotes if it starts with "#"'],
    ['runAs: snmp:snmp', '"user" cannot be "snmp:snmp"; write one name or numeric ID'],
  ])('explains %s', async (text, fault) => {
    expect(await faults(`listen: 161\n${text}`)).toEqual([`2: ${fault}`]);
  });
});

const make = certificateMaker(home);
const issuer = make('Authority');
const own = make('master', { issuer });

/** `listen` is on line 3, then `cert`, `key`, `ca` and the other keys. */
function socket(keys = {}) {
  const entries = Object.entries({ listen: 'tls:127.0.0.1', ...own.files, ca: issuer.files.cert, ...keys });
  const lines = entries.filter(([, value]) => value).map(([key, value]) => `  ${key}: ${JSON.stringify(value)}`);
  return ['listen: 161', 'agentx:', ...lines].join('\n');
}

describe('TLS', () => {
  test.each([
    ['UTF-8 with a mark and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['indented text among remarks', (text) => `Bag Attributes\n${text.replace(/^/gm, '  ')}\nthe end`],
  ])('reads a chain and its key from one file in %s', async (_, encode) => {
    const both = file('both.pem', encode(`${own.cert}\ufeff${own.key}${issuer.cert}`));
    const { agentx } = await parse(socket({ cert: both, key: both, ca: file('ca.pem', encode(issuer.cert)) }));
    expect(agentx).toStrictEqual([
      {
        listen: { transport: 'tls', host: '127.0.0.1', port: 705 },
        tls: { cert: own.cert + issuer.cert, key: own.key, ca: issuer.cert, dateFaults: [] },
        origin: `${home}/a.yaml:3`,
      },
    ]);
  });

  test('reads clients', async () => {
    const clients = ['a.example.org', { fingerprint: `sha256 Fingerprint=${own.fingerprint}`, allow: [] }];
    expect((await parse(socket({ clients }))).agentx[0].tls.clients).toStrictEqual([
      { name: 'a.example.org' },
      { fingerprint: own.fingerprint, allow: [] },
    ]);
  });

  const locked = createPrivateKey(own.key).export({
    type: 'pkcs8',
    format: 'pem',
    cipher: 'aes128',
    passphrase: 'test',
  });
  const ONE = '7: a client needs exactly one of "name" and "fingerprint"; write one';
  test.each([
    ['3: "ca" is missing; name the PEM file of the authority that signs subagents\' certificates', { ca: '' }],
    ['4: "cert": there is no such file; check the path', { cert: 'absent' }],
    ['4: "cert" holds no certificate; name a PEM file with "BEGIN CERTIFICATE"', { cert: own.files.key }],
    [
      '6: certificate 2 in "ca" is damaged; copy the file again',
      { ca: file('cut', issuer.cert + own.cert.slice(0, 99)) },
    ],
    ['5: "key" holds no usable key; name a PEM file with "BEGIN PRIVATE KEY"', { key: own.files.cert }],
    ['5: "key" has a passphrase; remove it with "openssl pkey"', { key: file('locked', locked) }],
    ['5: "key" holds PEM text; save that in a file, and write the file\'s path', { key: own.key }],
    ['5: "key": there is no such file; check the path', { key: own.key.split('\n')[1] }],
    [
      '5: "key" does not match the first certificate in "cert"; name the key that it was made for',
      { key: issuer.files.key },
    ],
    [
      '4: OpenSSL refuses "cert" (ERR_SSL_EE_KEY_TOO_SMALL); issue one with a stronger key and signature',
      make('weak', { issuer, rsaBits: 512 }).files,
    ],
    [
      '4: "cert" applies only to TLS; remove it, or listen on tls:HOST:PORT',
      { listen: 'tcp:127.0.0.1', key: '', ca: '' },
    ],
    [
      '7: "clients" is empty; list some, or remove it to accept every certificate that "ca" has signed',
      { clients: [] },
    ],
    [ONE, { clients: [{ allow: '1.3' }] }],
    [ONE, { clients: [{ name: 'a', fingerprint: own.fingerprint }] }],
    ['7: "name" cannot be "*.example.org"; write one whole name, without wildcards', { clients: '*.example.org' }],
    ['7: "name" cannot be ".example.org"; write one whole name, without wildcards', { clients: '.example.org' }],
    ['7: "a" is already listed on line 7; remove one of the two', { clients: ['a', 'A'] }],
    [
      '7: "fingerprint" is not a SHA-256 digest; write what "openssl x509 -noout -fingerprint -sha256" prints',
      { clients: [{ fingerprint: 'ab'.repeat(20) }] },
    ],
    [
      '8: 1.3.6 is outside the socket\'s "allow", which a client\'s can only narrow; change one of the two',
      { allow: '1.3.6.1', clients: [{ name: 'a', allow: ['1.3.6.1', '1.3.6.1.4', '1.3.6'] }] },
    ],
  ])('explains %s', async (fault, keys) => {
    expect(await faults(socket(keys))).toEqual([fault]);
  });
});

describe('agentxd check', () => {
  async function check(text) {
    const { status, stderr } = await runAgentxd(['check', '--config', file('b.yaml', text)], { cwd: home });
    return [status, ...stderr.split('\n').filter(Boolean)];
  }
  const old = make('Old authority', EXPIRED);

  test('refuses certificates that are out of date, and an unknown account', async () => {
    const text = socket({ ...make('master', { issuer, ...FUTURE }).files, ca: old.files.cert });
    expect(await check(`${text}\nrunAs: no-such`)).toEqual([
      1,
      'b.yaml:4: the certificate in "cert" is not valid until 2090-01-01T00:00:00.000Z; check the clock',
      'b.yaml:6: the certificate in "ca" expired at 2021-01-01T00:00:00.000Z; renew it',
      'b.yaml:7: there is no user "no-such"; create it or name another',
    ]);
  });

  test('places a certificate that is out of date by its path, where a program gives the settings', async () => {
    const agentx = { listen: 'tls:127.0.0.1:705', ...own.files, ca: old.files.cert };
    expect((await configFromObject({ agentx })).agentx[0].tls.dateFaults).toEqual([
      expect.stringMatching(/^config\.agentx\.ca: the certificate in "ca" expired/),
    ]);
  });

  test('accepts a bundle that keeps an expired authority', async () => {
    expect(await check(`${socket({ ca: file('bundle', old.cert + issuer.cert) })}\nrunAs: 54321`)).toEqual([
      0,
      'warning: no community or user is configured',
    ]);
  });

  test('refuses a plugin that could not become its user after runAs', async () => {
    mkdirSync(join(home, 'plugins'), { mode: 0o755 });
    file('plugins/other.yaml', 'command: [sleep, 1]\nuser: 54322');
    expect(await check('listen: 161\nrunAs: 54321\nplugins: { directory: plugins }')).toEqual([
      1,
      `${home}/plugins/other.yaml: a master with "runAs" cannot run a plugin as "54322"; remove "user" or "runAs"`,
    ]);
  });
});
