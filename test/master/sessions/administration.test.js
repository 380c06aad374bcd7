import { describe, expect, test } from 'vitest';
import { CloseReason } from '../../../sdk/agentx/pdu.js';
import { elapse, settle } from '../../support/fake-clock.js';
import { createRig } from '../../support/rig.js';
import { refuseWith, registration } from '../../support/scripted-subagent.js';
import { BASE, column, integer, oid } from '../../support/varbinds.js';

const NAME = `${BASE}.1.1`;
const UP_TIME = ['1.3.6.1.2.1.1.3.0', 'TimeTicks', 5];
const TRAP = ['1.3.6.1.6.3.1.1.4.1.0', 'ObjectIdentifier', `${BASE}.0.1`];
const CAPABILITY = { id: oid(BASE), description: 'example' };
const INDEX = { choice: 'specific', varbinds: [integer(NAME, 7)] };

test.each([false, true])('all 18 PDUs pass with bigEndian %s', async (bigEndian) => {
  const { manager, open } = await createRig();
  const data = [[NAME, 'Counter64', 0x0102030405060708n], integer(`${BASE}.2.0`, -2)];
  const session = await open({ bigEndian, data });
  const succeeds = async (type, fields) =>
    expect(await session.request(type, fields)).toMatchObject({ error: 'noError', index: 0, upTime: 123 });
  await elapse(1230);
  await succeeds('Register', registration(BASE));
  await succeeds('Ping');
  await succeeds('Notify', { varbinds: [TRAP] });
  await succeeds('IndexAllocate', INDEX);
  await succeeds('IndexDeallocate', INDEX);
  await succeeds('AddAgentCaps', CAPABILITY);
  await succeeds('RemoveAgentCaps', CAPABILITY);
  expect((await manager.get(NAME)).varbinds).toEqual([data[0]]);
  expect((await manager.getNext(NAME)).varbinds).toEqual([data[1]]);
  expect((await manager.getBulk(0, 2, BASE)).varbinds).toEqual(data);
  await manager.set(data[0]);
  session.script.CommitSet = refuseWith('commitFailed', 1);
  await manager.set(data[0]);
  await succeeds('Unregister', registration(BASE));
  await succeeds('Close', { reason: CloseReason.shutdown });
  expect(session.types).toEqual([
    'Get',
    'GetNext',
    'GetBulk',
    'TestSet',
    'CommitSet',
    'CleanupSet',
    'TestSet',
    'CommitSet',
    'UndoSet',
  ]);
  expect(
    session.connection.received.filter((pdu) => pdu.bigEndian !== bigEndian || pdu.sessionId !== session.id),
  ).toEqual([]);
});

describe('Register', () => {
  test.each([
    ['', {}, 'requestDenied'],
    ['3.1', {}, 'requestDenied'],
    ['1.[39-40]', {}, 'requestDenied'],
    ['[1-2].50', {}, 'requestDenied'],
    ['1.3.6.1.6.3', { priority: 1 }, 'requestDenied'],
    ['1.3.6.1.6.3.15.1', { context: 'ups' }, 'requestDenied'],
    ['1.3.6.1.6.3.15.1', { context: 'snmptrapd' }, 'noError'],
    ['1.3.6.1.2.1.[70-80].1', {}, 'requestDenied'],
    ['1.3.6.1.2.1.[75-80].1', {}, 'noError'],
    [`${BASE}.[1-4096].1`, {}, 'noError'],
    [`${BASE}.[1-4097].1`, {}, 'requestDenied'],
    [`${BASE}.[0-4294967295]`, {}, 'noError'],
    [`${BASE}.[5-4]`, {}, 'parseError'],
    [BASE, { rangeSubid: 8, upperBound: 9 }, 'parseError'],
    [BASE, { priority: 0 }, 'noError'],
    [BASE, { context: 'c'.repeat(32) }, 'noError'],
    [BASE, { context: 'c'.repeat(33) }, 'unsupportedContext'],
    ['1.3.6.1.2.1.1.5', {}, 'duplicateRegistration'],
    ['1.3.6.1.2.1.1.5', { priority: 126 }, 'noError'],
  ])('of %j with %j is %s, and leaves the tree sound', async (region, options, error) => {
    const { manager, open } = await createRig();
    expect(await (await open()).register(region, options)).toBe(error);
    expect(await manager.walk('1.3.6.1.2.1.74.1.4.2', 9)).toHaveLength(error === 'noError' ? 7 : 0);
  });

  test.each([
    [`${BASE}.1.5`, 'noError'],
    [`${BASE}.[1-2].5`, 'noError'],
    [`${BASE}.[1-3].5`, 'requestDenied'],
    [BASE, 'requestDenied'],
  ])('of %s is %s where two subtrees are allowed', async (region, error) => {
    const { open } = await createRig();
    const session = await open({ policy: { allow: [oid(`${BASE}.1`), oid(`${BASE}.2`)] } });
    expect(await session.register(region)).toBe(error);
  });

  test("above the master's own subtrees gets none of their names", async () => {
    const { manager, serve } = await createRig();
    await serve('1.3.6.1', {
      data: [integer('1.3.6.1.6.3.15.1.0'), integer('1.3.6.1.6.4.0')],
      region: { priority: 1 },
    });
    expect(await manager.values('1.3.6.1.6.3.15.1.0', '1.3.6.1.6.4.0')).toEqual(['NoSuchObject', 1]);
  });

  test('of a duplicate is logged once, with the rival and the way out', async () => {
    const { open, serve, warnings } = await createRig();
    await serve(`${BASE}.[1-3]`, { description: 'nut' });
    const second = await open({ description: 'ups' });
    for (let i = 0; i < 2; i++) expect(await second.register(`${BASE}.3`)).toBe('duplicateRegistration');
    expect(warnings).toEqual([
      `"ups" (session 2) cannot register ${BASE}.3: it is already registered by "nut" (session 1); give one of the two another priority`,
    ]);
  });

  test('is logged for the first ten regions of each session, so that one cannot silence the others', async () => {
    const { open, warnings } = await createRig();
    const greedy = await open({ description: 'greedy' });
    for (let i = 0; i < 70; i++) await greedy.register(`1.3.6.1.6.3.${i}`);
    expect(warnings).toHaveLength(11);
    expect(warnings.at(-1)).toBe('"greedy" (session 1) has more refusals, which are logged at level debug');
  });
});

test('Unregister must match session, priority, range and context, and uncovers the next best', async () => {
  const { manager, serve } = await createRig();
  const range = `${BASE}.[1-2]`;
  const standby = await serve(range, { data: [integer(NAME, 2)], region: { priority: 200 } });
  const session = await serve(range, { data: [integer(NAME, 1)] });
  expect(await standby.unregister(range)).toBe('unknownRegistration');
  for (const near of [[range, { priority: 200 }], [range, { context: 'ups' }], [`${BASE}.[1-3]`], [`${BASE}.1`]]) {
    expect(await session.unregister(...near)).toBe('unknownRegistration');
  }
  expect(await manager.values(NAME)).toEqual([1]);
  expect(await session.unregister(range)).toBe('noError');
  expect(await manager.values(NAME)).toEqual([2]);
});

test.each([
  [[UP_TIME, TRAP, integer(NAME)], 'noError', 0],
  [[TRAP], 'noError', 0],
  [[], 'processingError', 1],
  [[integer(NAME), TRAP], 'processingError', 1],
  [[UP_TIME], 'processingError', 2],
  [[UP_TIME, integer(TRAP[0])], 'processingError', 2],
  [[integer(UP_TIME[0]), TRAP], 'processingError', 1],
  [[TRAP, [NAME, 'IpAddress', '']], 'processingError', 2],
])('Notify of %j is %s at %d, with its varbinds', async (varbinds, error, index) => {
  const { open, warnings } = await createRig();
  expect(await (await open()).request('Notify', { varbinds })).toMatchObject({ error, index, varbinds });
  expect(warnings).toEqual(index === 0 ? [] : [expect.stringContaining('sent a notification that is dropped')]);
});

describe('sessions on one connection', () => {
  test('each have their own byte order and regions, and outlive each other', async () => {
    const { manager, connect } = await createRig();
    const connection = connect();
    const sessions = [];
    for (const n of [1, 2]) {
      sessions.push(await connection.open({ bigEndian: n === 2, data: [integer(`${BASE}.${n}.1`, n)] }));
      await sessions.at(-1).register(`${BASE}.${n}`);
    }
    expect(await manager.values(NAME, `${BASE}.2.1`)).toEqual([1, 2]);
    expect(sessions.map(({ received }) => received)).toMatchObject([[{ bigEndian: false }], [{ bigEndian: true }]]);
    await sessions[0].request('Close', { reason: CloseReason.other });
    expect(await manager.values(NAME, `${BASE}.2.1`)).toEqual(['NoSuchObject', 2]);
    expect(await sessions[0].request('Notify', { varbinds: [TRAP] })).toMatchObject({
      error: 'notOpen',
      varbinds: [TRAP],
    });
  });

  test('cannot be used from another', async () => {
    const { connect, open } = await createRig();
    const { id } = await open();
    expect((await connect().request({ sessionId: id }, { type: 2, reason: 1 })).error).toBe('notOpen');
  });
});

test.each([
  ['Close', (session) => session.request('Close', { reason: CloseReason.other })],
  ['the loss of the connection', (session) => session.connection.close()],
])('%s frees regions, index values and capabilities', async (_, end) => {
  const { manager, open, serve } = await createRig();
  const [first, second] = [await serve(BASE, { data: column(`${BASE}.1`, 1) }), await open()];
  await first.request('IndexAllocate', INDEX);
  await first.request('AddAgentCaps', CAPABILITY);
  expect((await second.request('IndexAllocate', INDEX)).error).toBe('indexAlreadyAllocated');
  expect((await second.request('RemoveAgentCaps', CAPABILITY)).error).toBe('unknownAgentCaps');
  const [capability] = (await manager.walk('1.3.6.1.2.1.1.9.1.2')).at(-1);
  await end(first);
  await settle();
  expect(await manager.values(NAME, capability)).toEqual(['NoSuchObject', 'NoSuchInstance']);
  expect((await second.request('IndexAllocate', INDEX)).error).toBe('noError');
});
