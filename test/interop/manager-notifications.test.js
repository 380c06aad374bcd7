import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { OPS, receiverOf } from '../master/manager/scripted-peer.js';
import { netSnmp } from '../peers/net-snmp.js';
import { PATIENTLY } from '../peers/patience.js';
import { startSnmptrapd } from '../peers/snmptrapd.js';
import { runManagerCommand } from './manager-command.js';

const ENGINE = '0x80007ed90501';
const V3 = '-v3 -u ops -l authPriv -a SHA-256 -A auth-secret -x AES -X priv-secret';
const V1_HEADER = { enterprise: '1.3.9', agentAddress: '192.0.2.1', generic: 6, specific: 4 };
const USERS = [OPS, { name: 'plain' }, { name: 'signed', auth: OPS.auth }];

describe.each(['udp', 'tcp'])('over %s', (transport) => {
  test.each([
    ['trap', '-v1 -c public', { version: 'v1', community: 'public', v1: V1_HEADER }],
    ['trap', '-v2c -c public', { version: 'v2c', community: 'public' }],
    ['inform', '-v2c -c public', { version: 'v2c', community: 'public' }],
    ['trap', `${V3} -e ${ENGINE} -n ups`, { version: 'v3', user: 'ops', engineId: ENGINE, context: 'ups' }],
    ['trap', '-v3 -u plain -l noAuthNoPriv', { version: 'v3', user: 'plain' }],
    ['inform', V3, { version: 'v3', user: 'ops' }],
    ['inform', '-v3 -u signed -l authNoPriv -a SHA-256 -A auth-secret', { version: 'v3', user: 'signed' }],
  ])('listen receives from snmp%s %s', async (kind, flags, expected) => {
    const { address, next } = await receiverOf({ communities: ['public'], users: USERS }, transport);
    const head = expected.v1 ? '1.3.9 192.0.2.1 6 4 55' : '55 1.3.9.0.4';
    const sent = await netSnmp(`snmp${kind}`, `${flags} -t 10 ${address} ${head} 1.3.2 i -7`.split(' '));
    expect(sent).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(await next()).toMatchObject({
      ...expected,
      kind,
      from: { transport, address: '127.0.0.1' },
      oid: '1.3.9.0.4',
      upTime: 55,
      varbinds: [{ oid: '1.3.2', type: 'Integer32', value: -7 }],
    });
  });
});

describe('snmptrapd', () => {
  let snmptrapd;
  beforeAll(async () => {
    const user = 'ops SHA-256 auth-secret AES priv-secret';
    snmptrapd = await startSnmptrapd({ conf: `createUser ${user}\ncreateUser -e ${ENGINE} ${user}` });
  });
  afterAll(() => snmptrapd?.stop());

  test.each([
    '-v1 -c public @ 1.3.9 192.0.2.1 6 4 55 1.3.2 c 7',
    '-v1 -c public @  192.0.2.1 2 9 55',
    '-v2c -c public @ 55 1.3.9 1.3.2 C 18446744073709551615 1.3.3 n x',
    '-v2c -c public -Ci @ 55 1.3.9',
    `${V3} -e ${ENGINE} @ 55 1.3.9 1.3.2 s text`,
    `${V3} -Ci @ 55 1.3.9`,
  ])('gets the same from "trap %s" as from snmptrap', async (line) => {
    const words = ['-t', '10', ...line.replace('@', snmptrapd.to).split(' ')];
    const before = snmptrapd.notifications().length;
    await netSnmp('snmptrap', words);
    expect(await runManagerCommand(['trap', ...words])).toEqual({ status: 0, stdout: '', stderr: '' });
    await expect.poll(() => snmptrapd.notifications().length, PATIENTLY).toBe(before + 2);
    const [theirs, ours] = snmptrapd.notifications().slice(before);
    expect(ours).toBe(theirs);
  });
});
