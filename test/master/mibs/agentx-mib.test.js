import { describe, expect, test } from 'vitest';
import { CloseReason } from '../../../sdk/agentx/pdu.js';
import { elapse, settle } from '../../support/fake-clock.js';
import { failed } from '../../support/memory-manager.js';
import { createRig } from '../../support/rig.js';
import { refuseWith } from '../../support/scripted-subagent.js';
import { BASE, integer } from '../../support/varbinds.js';

const MIB = '1.3.6.1.2.1.74.1';
const below = (root, varbinds) => varbinds.map(([name, ...rest]) => [name.slice(root.length + 1), ...rest]);
const adminStatus = (value, index = '1.1') => integer(`${MIB}.3.2.1.4.${index}`, value);

test('every object of RFC 2742 is served with its type', async () => {
  const { manager, connect } = await createRig();
  await elapse(100);
  const connection = connect({ remote: { address: '192.0.2.1', port: 0x1234 } });
  await elapse(100);
  const session = await connection.open({ description: 'ups', id: BASE, timeout: 3 });
  await elapse(100);
  await session.register(`${BASE}.[1-4].7`, { context: 'rack', priority: 9, timeout: 8, instance: true });
  expect(below(MIB, await manager.walk(MIB))).toEqual([
    ['1.1.0', 'Integer', 5],
    ['1.2.0', 'Integer', 1],
    ['2.1.0', 'TimeTicks', 10],
    ['2.2.1.2.1', 'TimeTicks', 10],
    ['2.2.1.3.1', 'ObjectIdentifier', '1.3.6.1.2.1.100.1.5'],
    ['2.2.1.4.1', 'OctetString', '\xc0\x00\x02\x01\x12\x34'],
    ['3.1.0', 'TimeTicks', 20],
    ['3.2.1.2.1.1', 'ObjectIdentifier', BASE],
    ['3.2.1.3.1.1', 'OctetString', 'ups'],
    ['3.2.1.4.1.1', 'Integer', 1],
    ['3.2.1.5.1.1', 'TimeTicks', 20],
    ['3.2.1.6.1.1', 'Integer', 1],
    ['3.2.1.7.1.1', 'Integer', 3],
    ['4.1.0', 'TimeTicks', 30],
    ['4.2.1.2.1.1.1', 'OctetString', 'rack'],
    ['4.2.1.3.1.1.1', 'ObjectIdentifier', `${BASE}.1.7`],
    ['4.2.1.4.1.1.1', 'Gauge32', 8],
    ['4.2.1.5.1.1.1', 'Gauge32', 4],
    ['4.2.1.6.1.1.1', 'Gauge32', 9],
    ['4.2.1.7.1.1.1', 'Integer', 8],
    ['4.2.1.8.1.1.1', 'Integer', 1],
  ]);
  await elapse(100);
  connection.close();
  await settle();
  expect((await manager.walk(MIB, 9)).map(([, , value]) => value)).toEqual([5, 1, 40, 40, 40]);
});

test('a local session without an ID has 0.0, and a long description is cut between characters', async () => {
  const { manager, open } = await createRig();
  await open({ description: 'é'.repeat(200) });
  const names = ['2.2.1.3.1', '2.2.1.4.1', '3.2.1.2.1.1', '3.2.1.3.1.1'].map((tail) => `${MIB}.${tail}`);
  expect(await manager.values(...names)).toEqual(['1.3.6.1.2.1.100.1.13', '', '0.0', '\xc3\xa9'.repeat(127)]);
});

test('rows stay in index order as they come and go, and no index is used again', async () => {
  const { manager, open } = await createRig();
  const [first, second] = [await open(), await open()];
  const third = await first.connection.open();
  const column = `${MIB}.4.2.1.6`;
  const rows = async (repetitions) => below(column, await manager.walk(column, repetitions)).map(([index]) => index);
  for (const [i, session] of [second, third, first, first, first].entries()) await session.register(`${BASE}.${i}`);
  expect(await rows()).toEqual(['1.1.3', '1.1.4', '1.1.5', '1.3.2', '2.2.1']);
  await first.register(`${BASE}.5`);
  expect(await rows(2)).toEqual(['1.1.3', '1.1.4', '1.1.5', '1.1.6', '1.3.2', '2.2.1']);
  await first.unregister(`${BASE}.3`);
  await first.register(`${BASE}.3`);
  expect(await rows()).toEqual(['1.1.3', '1.1.5', '1.1.6', '1.1.7', '1.3.2', '2.2.1']);
});

describe('agentxSessionAdminStatus', () => {
  test('set to down closes that session, and the connection with its last', async () => {
    const { manager, serve } = await createRig();
    const session = await serve(BASE);
    await session.connection.open();
    expect((await manager.set(adminStatus(2))).status).toBe('noError');
    expect(session.received).toMatchObject([{ type: 'Close', reason: CloseReason.byManager }]);
    expect(await manager.values(`${BASE}.1.0`, adminStatus(1, '1.2')[0])).toEqual(['NoSuchObject', 1]);
    expect(session.connection.isClosed).toBe(false);
    await manager.set(adminStatus(2, '1.2'));
    expect(session.connection.isClosed).toBe(true);
  });

  test.each([
    [adminStatus(1), failed('noError', 0)],
    [adminStatus(3), failed('wrongValue', 1)],
    [adminStatus(2, '1.9'), failed('noCreation', 1)],
    [integer(`${MIB}.3.2.1.7.1.1`), failed('notWritable', 1)],
  ])('closes nothing for %j', async (varbind, expected) => {
    const { manager, open } = await createRig();
    const session = await open();
    expect(await manager.set(varbind)).toMatchObject(expected);
    expect(session.types).toEqual([]);
  });

  test('closes nothing if the rest of the set fails, then or later', async () => {
    const { manager, serve } = await createRig();
    const session = await serve(BASE);
    session.script.CommitSet = refuseWith('commitFailed', 1);
    expect(await manager.set(adminStatus(2), integer(`${BASE}.1.0`))).toMatchObject(failed('commitFailed', 2));
    await manager.set(adminStatus(1));
    expect(session.types).toEqual(['TestSet', 'CommitSet', 'UndoSet']);
  });
});
