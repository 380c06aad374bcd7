import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, runAgentxd } from '../../peers/agentxd.js';
import { freePort, startProcess } from '../../peers/process.js';
import { column } from '../../support/varbinds.js';
import { managerOf, OPS, receiverOf, scriptedAgent } from './scripted-peer.js';

test('--json is exact, unambiguous and free of control characters', async () => {
  const values = [
    ['Counter64', 2n ** 64n - 1n],
    ['OctetString', '\xc3\xa9\n'],
    ['OctetString', '\x1b\xff'],
    ['OctetString', '\xe2\x80\xae'],
    ['OctetString', 'caf\xc3'],
    ['EndOfMibView'],
  ];
  const { address } = await scriptedAgent(() => ({ varbinds: values.map((value, i) => [`1.3.${i}`, ...value]) }));
  const { stdout } = await runAgentxd(['walk', '--json', '-cpublic', address, '1.3']);
  expect(stdout.split('\n')).toEqual([
    '{"oid":"1.3.0","type":"Counter64","value":"18446744073709551615"}',
    '{"oid":"1.3.1","type":"OctetString","value":"é\\n","hex":"c3a90a"}',
    '{"oid":"1.3.2","type":"OctetString","value":null,"hex":"1bff"}',
    '{"oid":"1.3.3","type":"OctetString","value":"\\u202e","hex":"e280ae"}',
    '{"oid":"1.3.4","type":"OctetString","value":null,"hex":"636166c3"}',
    '',
  ]);
});

test('a timeout has Net-SNMP’s line, and says what to check', async () => {
  const { address } = await scriptedAgent(() => {});
  const { status, stderr } = await runAgentxd(['get', '-c', 'secret', '-t', '0.01', '-r1', address, '1.3']);
  expect([status, ...stderr.split('\n')]).toEqual([
    1,
    `Timeout: No Response from ${address}.`,
    `agentxd: no answer from udp:${address} in 2 × 10 ms; check the address and port, the community, the version, and that no firewall is in between`,
    '',
  ]);
});

test.each([
  ['get @ 1.3', '-c: give a community, here or in AGENTXD_COMMUNITY, or a user with -u'],
  ['get -u ops -A secret @ 1.3', '-A: expected 8 to 1024 bytes'],
  ['get -3ksecret @ 1.3', "unknown option '-3'"],
  ['walk -c secret -Oz @', '-O: choose from the letters n, s, S, f, b, q, Q, v, x, a, t, e, U'],
  ['set -c secret @ 1.3 u -1', '1.3: expected a whole number from 0 to 4294967295'],
  ['trap -v1 -c secret -Ci @', '-Ci: SNMPv1 has no informs'],
  ['listen -u ops -l authNoPriv @', '-A: this level needs it, here or in AGENTXD_AUTH_PASSWORD'],
])('"%s" is refused in one line without secrets', async (line, cause) => {
  const { address, requests } = await scriptedAgent(() => ({}));
  const words = line.replace('@', address).split(' ');
  const stderr = `agentxd: ${cause}; see "agentxd ${words[0]} --help"\n`;
  expect(await runAgentxd(words)).toEqual({ status: 1, stdout: '', stderr });
  expect(requests).toEqual([]);
});

test('a walk ends quietly when its reader leaves', async () => {
  const { address } = await scriptedAgent((_, n) => ({ varbinds: column(`1.3.${n}`, 10) }));
  const child = spawn(process.execPath, [CLI, 'walk', '-cpublic', address, '1.3'], { timeout: 20_000 });
  const complaints = child.stderr.toArray();
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect([await once(child, 'exit'), await complaints]).toEqual([[0, null], []]);
});

test('a trap over TCP leaves before the command ends, and a text may begin with a dash', async () => {
  const { address, next } = await receiverOf({ communities: ['public'] }, 'tcp');
  const { status } = await runAgentxd(['trap', '-cpublic', '--', address, '', '1.3.1', '1.3.2', 's', '-On']);
  expect([status, (await next()).varbinds]).toEqual([
    0,
    [{ oid: '1.3.2', type: 'OctetString', value: Buffer.from('-On') }],
  ]);
});

async function startListener(...flags) {
  const address = `127.0.0.1:${await freePort('udp')}`;
  const env = {
    AGENTXD_COMMUNITY: 'secret',
    AGENTXD_AUTH_PASSWORD: OPS.auth.password,
    AGENTXD_PRIV_PASSWORD: OPS.priv.password,
  };
  const listener = await startProcess(process.execPath, [CLI, 'listen', ...flags, address], {
    env,
    ready: 'listening on',
  });
  onTestFinished(() => listener.stop());
  return { ...listener, address };
}

test('listen prints a heading and the varbinds, and ends at a signal', async () => {
  const { address, waitFor, stop } = await startListener('-On');
  const instances = [{ oid: '1.3.2', type: 'OctetString', value: '\x1b[2J' }];
  await managerOf({ address, version: 'v1', community: 'secret' }).trap('1.3.9.0.4', instances, { upTime: 5 });
  expect(await waitFor('v1 trap')).toMatch(
    /^\S+Z v1 trap from UDP: \[127.0.0.1\]:\d+, enterprise .1.3.9, agent 127.0.0.1, generic 6, specific 4$/,
  );
  expect((await waitFor('Timeticks')).split('\t')).toEqual([
    '.1.3.6.1.2.1.1.3.0 = Timeticks: (5) 0:00:00.05',
    '.1.3.6.1.6.3.1.1.4.1.0 = OID: .1.3.9.0.4',
    '.1.3.2 = Hex-STRING: 1B 5B 32 4A ',
  ]);
  expect(await stop()).toEqual({ status: 0, signal: null });
});

test('listen takes its secrets from the environment, and leaves them out of its JSON', async () => {
  const { address, waitFor, output } = await startListener('--json', '-u', 'ops', '-a', 'SHA-256', '-x', 'AES');
  await managerOf({ address, community: 'secret' }).inform('1.3.1');
  await managerOf({ address, user: OPS }).inform('1.3.2', [{ oid: '1.3.3', type: 'Counter64', value: 5n }]);
  expect(JSON.parse(await waitFor('"v3"'))).toMatchObject({
    kind: 'inform',
    user: 'ops',
    oid: '1.3.2',
    varbinds: [{ oid: '1.3.3', type: 'Counter64', value: '5' }],
  });
  expect(output()).not.toContain('secret');
});
