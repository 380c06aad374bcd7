import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startAgentxd } from '../peers/agentxd.js';
import { createManager } from '../peers/manager.js';
import { netSnmp } from '../peers/net-snmp.js';
import { PATIENTLY } from '../peers/patience.js';
import { startSnmptrapd } from '../peers/snmptrapd.js';
import { createLiveRig, EVENT } from '../support/live-rig.js';
import { addressRow, notifyRow, paramsRow, UDP_DOMAIN } from '../support/stored-rows.js';
import { ENGINE_ID, OPS } from '../support/v3-rig.js';
import { BASE, integer } from '../support/varbinds.js';

const SECRETS = `SHA-256 ${OPS.auth.password} AES ${OPS.priv.password}`;
const conf = `createUser ops ${SECRETS}\ncreateUser -e 0x${ENGINE_ID.toString('hex')} ops ${SECRETS}`;
const KINDS = {
  'TRAP, SNMP v1, community traps': { version: 'v1', community: 'traps' },
  'TRAP2, SNMP v2c, community traps': { community: 'traps' },
  'INFORM, SNMP v2c, community traps': { community: 'traps', inform: true },
  'TRAP2, SNMP v3, user ops, context ': { user: 'ops' },
  'INFORM, SNMP v3, user ops, context ': { user: 'ops', inform: true },
};
const [V1, ...V2_KINDS] = Object.keys(KINDS);
const OBJECT = `.${BASE}.1.0 = INTEGER: 5`;
const v2Line = (kind, trapOid, ...objects) =>
  [`v2|${kind}|.1.3.6.1.2.1.1.3.0 = 55|.1.3.6.1.6.3.1.1.4.1.0 = OID: .${trapOid}`, ...objects].join('|');
const targetsAt = ({ to }) => Object.values(KINDS).map((entry) => ({ to, ...entry }));

async function receiverForTest(options) {
  const receiver = await startSnmptrapd({ conf, ...options });
  onTestFinished(() => receiver.stop());
  return receiver;
}

/** A retry on a busy machine may repeat a line, and the kinds come in no order. */
async function expectLines(read, lines) {
  await expect.poll(() => new Set(read()), PATIENTLY).toEqual(new Set(lines));
}

describe('the built master sends each kind to snmptrapd', () => {
  const PLUGIN = `export default { name: 'bell', setup(agent) {
    agent.scalar('${BASE}.1', { type: 'Integer32', get: () => 0,
      set: (value) => void agent.notify('${EVENT}', [{ oid: '${BASE}.1.0', type: 'Integer32', value }]) });
  } };`;
  let receiver;
  let master;
  beforeAll(async () => {
    receiver = await startSnmptrapd({ conf });
    const config = { engineId: ENGINE_ID.toString('hex'), users: [OPS], notify: targetsAt(receiver) };
    master = await startAgentxd(config, { plugins: { 'bell.mjs': PLUGIN } });
  });
  afterAll(() => Promise.all([master?.stop(), receiver?.stop()]));

  async function expectEachKind(trapOid, v1Fields, ...objects) {
    const lines = [
      `v1|${V1}|${v1Fields}|127.0.0.1|${objects}`,
      ...V2_KINDS.map((kind) => v2Line(kind, trapOid, ...objects)),
    ];
    const read = () => receiver.notifications().map((line) => line.replace(/(1\.3\.0 = )\d+/, '$155'));
    await expect.poll(read, PATIENTLY).toEqual(expect.arrayContaining(lines));
  }

  test('coldStart', () => expectEachKind('1.3.6.1.6.3.1.1.5.1', '.1.3.6.1.6.3.1.1.5|0|0'));

  test("a plugin's notification", async () => {
    await createManager({ port: master.port, root: BASE }).set(['1.0', 'i', 5]);
    await expectEachKind(EVENT, `.${BASE}|6|.1`, OBJECT);
  });

  test('authenticationFailure', async () => {
    await createManager({ port: master.port }).set(['1.3.6.1.2.1.11.30.0', 'i', 1]);
    await netSnmp('snmpget', ['-v2c', '-cguess', '-r0', '-t0.1', `127.0.0.1:${master.port}`, `${BASE}.1.0`]);
    await expectEachKind('1.3.6.1.6.3.1.1.5.5', '.1.3.6.1.6.3.1.1.5|4|0');
  });

  test('shutdown', async () => {
    expect(await master.stop()).toMatchObject({ status: 0 });
    await expectEachKind('1.3.6.1.4.1.8072.4.0.2', '.1.3.6.1.4.1.8072.4|6|.2');
  });
});

test.each(['udp', 'tcp'])("over %s, a subagent's Counter64 reaches all but SNMPv1", async (transport) => {
  const receiver = await receiverForTest({ transport });
  const { notify, warnings, engine } = await createLiveRig({ notify: targetsAt(receiver) });
  await notify(`${BASE}.0.2`, [`${BASE}.2.0`, 'Counter64', 2n ** 64n - 1n]);
  await notify(EVENT, integer(`${BASE}.1.0`, 5));
  await expectLines(receiver.notifications, [
    `v1|${V1}|.${BASE}|6|.1|127.0.0.1|${OBJECT}`,
    ...V2_KINDS.map((kind) => v2Line(kind, EVENT, OBJECT)),
    ...V2_KINDS.map((kind) => v2Line(kind, `${BASE}.0.2`, `.${BASE}.2.0 = Counter64: 18446744073709551615`)),
  ]);
  // An inform that was not acknowledged would be logged now.
  await engine.close();
  expect(warnings).toEqual([`dropped 1 notification: ${receiver.to}: SNMPv1 cannot carry a Counter64`]);
});

test('SNMPv3 informs reach an snmptrapd that has started again without its state', async () => {
  const first = await receiverForTest();
  const { notify } = await createLiveRig({
    notify: [{ to: first.to, user: 'ops', inform: true, timeout: 0.5, retries: 40 }],
  });
  await notify();
  await first.waitFor(EVENT);
  await first.stop();
  await notify(`${BASE}.0.2`);
  const second = await receiverForTest({ port: first.port });
  expect(await second.waitFor(`${BASE}.0.2`)).toBe(v2Line(V2_KINDS[3], `${BASE}.0.2`));
});

test.each([
  [1, V2_KINDS[2]],
  [2, V2_KINDS[3]],
])('an SNMPv3 target of type %i that is made over SNMP uses the configured user', async (type, kind) => {
  const receiver = await receiverForTest();
  const { manager, notify } = await createLiveRig({ users: [{ ...OPS, notify: 'all' }] });
  const address = Buffer.of(127, 0, 0, 1, receiver.port >> 8, receiver.port & 0xff);
  const status = 'createAndGo';
  await manager.set(
    ...paramsRow('v3').with({ version: 3, model: 3, securityName: 'ops', level: 3, status }),
    ...addressRow('nms').with({ domain: UDP_DOMAIN, address, tags: 'all', params: 'v3', status }),
    ...notifyRow('all').with({ tag: 'all', type, status }),
  );
  await notify();
  await expectLines(receiver.notifications, [v2Line(kind, EVENT)]);
});

describe('the proxy forwards', () => {
  const V3 = ['-v3', '-uops', '-lauthPriv', '-aSHA-256', '-xAES', '-A', OPS.auth.password, '-X', OPS.priv.password];
  const VARBIND = [`${BASE}.1.0`, 'i', 5];

  async function forward(tool, flags, args) {
    const receiver = await receiverForTest();
    const { to } = await createLiveRig({
      communities: [{ name: 'device', notify: 'all' }],
      users: [{ ...OPS, notify: 'all' }],
      proxy: targetsAt(receiver).flatMap(({ inform, ...entry }) => (inform ? [] : { ...entry, notifications: true })),
    });
    expect(await netSnmp(tool, [...flags, '-r0', '-t20', to, ...args, ...VARBIND])).toMatchObject({ status: 0 });
    return receiver.notifications;
  }
  const kinds = (type) => V2_KINDS.filter((kind) => kind.startsWith(type));

  test('an SNMPv1 trap unchanged to SNMPv1, and with its origin to the others', async () => {
    const read = await forward('snmptrap', ['-v1', '-cdevice'], [BASE, '192.0.2.9', 6, 1, 55]);
    const origin = [
      '.1.3.6.1.6.3.18.1.3.0 = IpAddress: 192.0.2.9',
      '.1.3.6.1.6.3.18.1.4.0 = STRING: "device"',
      `.1.3.6.1.6.3.1.1.4.3.0 = OID: .${BASE}`,
    ];
    const v2 = kinds('TRAP').map((kind) => v2Line(kind, EVENT, OBJECT, ...origin));
    await expectLines(read, [`v1|${V1}|.${BASE}|6|.1|192.0.2.9|${OBJECT}`, ...v2]);
  });

  test.each([
    ['v2c', ['-v2c', '-cdevice']],
    ['v3', [...V3, '-e', '0x80007ed905aa']],
  ])('a %s trap to each version', async (_, flags) => {
    const v2 = kinds('TRAP').map((kind) => v2Line(kind, EVENT, OBJECT));
    await expectLines(await forward('snmptrap', flags, [55, EVENT]), [
      `v1|${V1}|.${BASE}|6|.1|0.0.0.0|${OBJECT}`,
      ...v2,
    ]);
  });

  test.each([
    ['v2c', ['-v2c', '-cdevice']],
    ['v3', V3],
  ])('a %s inform to the versions that have them', async (_, flags) => {
    const lines = kinds('INFORM').map((kind) => v2Line(kind, EVENT, OBJECT));
    await expectLines(await forward('snmpinform', flags, [55, EVENT]), lines);
  });
});
