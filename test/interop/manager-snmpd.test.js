import { afterAll, beforeAll, expect, test } from 'vitest';
import { collect, managerOf, OPS } from '../master/manager/scripted-peer.js';
import { runAgentxd } from '../peers/agentxd.js';
import { netSnmp, startSnmpd } from '../peers/net-snmp.js';
import { freePort } from '../peers/process.js';

const LOCATION = '1.3.6.1.2.1.1.6.0';
const OR_IDS = '1.3.6.1.2.1.1.9.1.2';
const SENDERS = {
  v1: { version: 'v1' },
  v2c: {},
  noAuthNoPriv: { user: { name: 'plain' } },
  authNoPriv: { user: { name: 'signed', auth: { protocol: 'sha1', password: 'auth-secret' } } },
  authPriv: { user: OPS },
  'authPriv with DES': {
    user: { name: 'old', auth: { ...OPS.auth, protocol: 'md5' }, priv: { ...OPS.priv, protocol: 'des' } },
  },
};

let snmpd;
let addresses;
let orIds;
beforeAll(async () => {
  const tcp = `tcp:127.0.0.1:${await freePort('tcp')}`;
  const users = [
    'plain',
    'signed SHA auth-secret',
    'ops SHA-256 auth-secret AES priv-secret',
    'old MD5 auth-secret DES priv-secret',
  ];
  const lines = users.flatMap((user) => [`createUser ${user}`, `rwuser ${user.split(' ')[0]} noauth`]);
  snmpd = await startSnmpd({ conf: [`agentaddress ${tcp}`, ...lines].join('\n') });
  addresses = { udp: `127.0.0.1:${snmpd.port}`, tcp };
  orIds = (await netSnmp('snmpwalk', ['-v2c', '-cpublic', '-Onq', tcp, OR_IDS])).stdout;
});
afterAll(() => snmpd?.stop());

test.each(
  Object.keys(SENDERS).flatMap((name) => [
    [name, 'udp'],
    [name, 'tcp'],
  ]),
)('%s over %s sets, gets and walks', async (name, transport) => {
  const manager = managerOf({ address: addresses[transport], ...SENDERS[name] });
  const location = { oid: LOCATION, type: 'OctetString', value: Buffer.from(`${name} ${transport}`) };
  await Promise.all([manager.set([location]), manager.next([LOCATION])]);
  expect(await manager.get([LOCATION])).toEqual([location]);
  const readings = await collect(manager.walk(OR_IDS, { maxRepetitions: 3 }));
  expect(readings.map(({ oid, value }) => `.${oid} .${value}\n`).join('')).toBe(orIds);
  await expect(manager.set([{ ...location, oid: '1.3.6.1.2.1.1.1.0' }])).rejects.toMatchObject({
    status: name === 'v1' ? 'noSuchName' : 'notWritable',
    blame: '1.3.6.1.2.1.1.1.0',
  });
});

test.each([
  [{ name: 'nobody' }, 'it does not know the user; check the name'],
  [
    { ...OPS, auth: { ...OPS.auth, password: 'something else' } },
    'authentication failed; check the authentication password and protocol',
  ],
  [{ ...OPS, name: 'plain' }, 'the user has no keys for this security level; check the level'],
])('a refusal of %j says what to check', async (user, advice) => {
  const message = `udp:${addresses.udp}: ${advice}`;
  await expect(managerOf({ address: addresses.udp, user }).get([LOCATION])).rejects.toMatchObject({
    code: 'refused',
    message,
  });
});

test('walk takes the flags of SNMPv3 after the address', async () => {
  const flags = '-v 3 -u ops -l authPriv -a SHA-256 -A auth-secret -x AES -X priv-secret -Onq -Cr4'.split(' ');
  expect(await runAgentxd(['walk', addresses.udp, ...flags, OR_IDS])).toEqual({ status: 0, stdout: orIds, stderr: '' });
});
