import { describe, expect, test } from 'vitest';
import { SnmpType } from '../../../master/message/snmp-pdu.js';
import { elapse } from '../../support/fake-clock.js';
import { field } from '../../support/naive-ber.js';
import { COUNTERS, createV3Rig, ENGINE_ID, OPS, SYS_NAME, userWith } from '../../support/v3-rig.js';
import { fromWire } from '../../support/varbinds.js';

const LEGACY = userWith('legacy', 'md5', 'des');
const users = [OPS, LEGACY, userWith('signs', 'sha256')];
const MISTYPED = userWith('ops', 'sha256', 'aes128', 'mistyped');
const WATCHED = { ...COUNTERS, parseErrors: '1.3.6.1.2.1.11.6.0' };

/** The counters that are not 0. */
async function counted(manager) {
  const values = await manager.values(...Object.values(WATCHED));
  return Object.fromEntries(Object.keys(WATCHED).flatMap((name, i) => (values[i] === 0 ? [] : [[name, values[i]]])));
}

test('discovery gives the engine ID, and then the clock in an authentic Report', async () => {
  const { login } = await createV3Rig({ maxMessageSize: 1400 });
  await elapse(200_000);
  const clock = { engineId: ENGINE_ID, boots: 1, time: 200, maxSize: 1400 };
  const probe = login({ name: '' }, { engineId: '', boots: 0, time: 0 });
  expect(await probe.exchange('Get', [])).toMatchObject({ ...clock, name: '', level: 'noAuthNoPriv' });
  const synchronising = login(OPS, { boots: 0, time: 0 });
  expect(await synchronising.exchange()).toMatchObject({ ...clock, name: 'ops', level: 'authNoPriv' });
  expect(await login(OPS, { boots: 1, time: 200 }).outcome()).toBe('noError');
});

// The request ID is 0 where the PDU was not decrypted (RFC 3412 7.1 (3c)).
test.each([
  ['unknownEngineIDs', OPS, { engineId: 'other', level: 'authNoPriv' }, 'noAuthNoPriv', 1234],
  ['unknownEngineIDs', OPS, { engineId: Buffer.from('8000000006', 'hex') }, 'noAuthNoPriv', 0],
  ['unknownEngineIDs', OPS, { engineId: Buffer.alloc(60_000), contextEngineId: '' }, 'noAuthNoPriv', 0],
  ['unknownUserNames', { name: 'OPS' }, {}, 'noAuthNoPriv', 1234],
  ['unknownUserNames', { ...OPS, name: '__proto__' }, { boots: 9 }, 'noAuthNoPriv', 0],
  ['unsupportedSecLevels', { ...MISTYPED, name: 'signs' }, {}, 'noAuthNoPriv', 0],
  ['wrongDigests', MISTYPED, { level: 'authNoPriv', boots: 9 }, 'noAuthNoPriv', 1234],
  ['wrongDigests', OPS, { digestBytes: 1 }, 'noAuthNoPriv', 0],
  ['wrongDigests', OPS, { digestBytes: 0 }, 'noAuthNoPriv', 0],
  ['notInTimeWindows', OPS, { boots: 9, level: 'authNoPriv' }, 'authNoPriv', 1234],
  ['notInTimeWindows', OPS, { boots: 9 }, 'authNoPriv', 0],
  ['decryptionErrors', OPS, { salt: Buffer.alloc(7) }, 'noAuthNoPriv', 0],
  ['decryptionErrors', LEGACY, { data: field(4, Buffer.alloc(41)) }, 'noAuthNoPriv', 0],
  ['decryptionErrors', OPS, { level: 'authNoPriv', flags: [7], salt: Buffer.alloc(8) }, 'noAuthNoPriv', 1234],
  ['unknownContexts', OPS, { context: 'nowhere' }, 'authPriv', 1234],
  ['unknownContexts', OPS, { context: Buffer.alloc(60_000, 0xff), level: 'authNoPriv' }, 'authNoPriv', 1234],
  ['unknownPDUHandlers', OPS, { contextEngineId: 'other' }, 'authPriv', 1234],
])('%s is counted and reported (%#)', async (counter, user, parts, level, requestId) => {
  const { login, manager } = await createV3Rig({ users });
  const sender = login(user, { id: 4321, ...parts });
  for (const count of [1, 2]) {
    const { pdu, ...message } = await sender.exchange('Get', [SYS_NAME], { requestId: 1234 });
    const scope = { engineId: ENGINE_ID, contextEngineId: ENGINE_ID, context: '' };
    expect(message).toMatchObject({ ...scope, id: 4321, name: user.name, level, reportable: false });
    expect(pdu).toMatchObject({ type: SnmpType.Report, requestId, error: 0, index: 0 });
    expect(pdu.varbinds.map(fromWire)).toEqual([[COUNTERS[counter], 'Counter32', count]]);
  }
  expect(await counted(manager)).toEqual({ [counter]: 2 });
});

describe('no Report is sent', () => {
  test.each([
    ['an unknown security model', OPS, { model: 2 }, 'unknownSecurityModels'],
    ['privacy without authentication', OPS, { flags: [6] }, 'invalidMsgs'],
    ['a msgMaxSize below 484', OPS, { maxSize: 483 }, 'parseErrors'],
    ['a negative msgID', OPS, { id: -1 }, 'parseErrors'],
    ['a negative time', OPS, { time: -1, level: 'authNoPriv' }, 'parseErrors'],
    ['two bytes of flags', OPS, { flags: [7, 0] }, 'parseErrors'],
    ['a user name of 33 bytes', { name: 'x'.repeat(33) }, {}, 'parseErrors'],
    ['an encrypted PDU without the flag', OPS, { flags: [5] }, 'parseErrors'],
    ['an empty encrypted PDU', LEGACY, { data: field(4) }, 'parseErrors'],
    ['a wrong privacy key', { ...OPS, priv: MISTYPED.priv }, {}, 'parseErrors'],
    ['an illegible PDU that is not reportable', MISTYPED, { reportable: false }, 'wrongDigests'],
  ])('for %s', async (_, user, parts, counter) => {
    const { login, manager } = await createV3Rig({ users });
    expect(await login(user, parts).outcome()).toBe('silence');
    expect(await counted(manager)).toEqual({ [counter]: 1 });
  });

  test.each([
    ['Response', {}],
    ['Report', {}],
    ['Trap', { unknownPDUHandlers: 1 }],
  ])('for a %s, whatever its flag says', async (type, counters) => {
    const { login, manager } = await createV3Rig();
    expect(await login(OPS).outcome(type)).toBe('silence');
    expect(await login({ name: 'stranger' }).outcome(type)).toBe('silence');
    expect(await counted(manager)).toEqual({ ...counters, unknownUserNames: 1 });
  });
});

test.each(['Get', 'GetNext', 'GetBulk', 'Set', 'Inform'])(
  'a legible %s is reportable without the flag',
  async (type) => {
    const { login } = await createV3Rig();
    expect(await login({ name: 'stranger' }, { reportable: false }).outcome(type)).toBe('unknownUserNames');
  },
);

test('an inform has no handler', async () => {
  const { login } = await createV3Rig();
  expect(await login(OPS).outcome('Inform')).toBe('unknownPDUHandlers');
});
