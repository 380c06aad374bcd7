import { describe, expect, test } from 'vitest';
import { CloseReason } from '../../../sdk/agentx/pdu.js';
import { elapse, settle, timed, until } from '../../support/fake-clock.js';
import { answered, failed } from '../../support/memory-manager.js';
import { createRig } from '../../support/rig.js';
import { SILENCE } from '../../support/scripted-subagent.js';
import { LIBRARIES } from '../../support/subagent-libraries.js';
import { BASE, column, integer } from '../../support/varbinds.js';

const DATA = column(`${BASE}.1`, 300);
const NAMES = DATA.map(([name]) => name);

async function rigWith(library, options) {
  const rig = await createRig();
  const subagent = await rig.serve(BASE, { library, data: DATA, ...options });
  await elapse(10);
  return { ...rig, subagent };
}

describe.each(Object.keys(LIBRARIES))('%s', (library) => {
  test('serves a Get of 128 names, a long GetBulk and a wide one at the same time, unharmed', async () => {
    const { manager, subagent } = await rigWith(library);
    const requests = [
      manager.send('Get', NAMES.slice(0, 128)),
      manager.send('GetBulk', ['1.3.6.1.4'], { index: 250 }),
      manager.send('GetBulk', NAMES.slice(0, 150), { index: 2 }),
    ];
    await settle();
    expect(requests.map(({ replies }) => replies[0])).toEqual([
      answered(...DATA.slice(0, 128)),
      answered(...DATA.slice(0, 250)),
      answered(...DATA.slice(1, 151), ...DATA.slice(2, 152)),
    ]);
    expect(subagent.harm).toEqual([]);
  });

  test('is told of a shutdown only if it survives that', async () => {
    const { subagent } = await rigWith(library);
    subagent.connection.atMaster.close();
    await settle();
    const told = ['sdk', 'net-snmp'].includes(library);
    expect(subagent.received).toMatchObject(told ? [{ type: 'Close', reason: CloseReason.shutdown }] : []);
    expect(subagent.connection.isClosed).toBe(true);
  });
});

test.each([
  ['sdk', {}, ['GetBulk']],
  ['net-snmp', {}, ['GetNext', 'GetBulk']],
  ['pyagentx', {}, ['GetNext', 'GetNext', 'GetNext']],
  ['pyagentx', { bulk: true }, ['GetBulk']],
  ['pyagentx', { profile: 'net-snmp' }, ['GetNext', 'GetBulk']],
  ['sdk', { bulk: false }, ['GetNext', 'GetNext', 'GetNext']],
])('%s on a socket with %j is walked with %j', async (library, policy, types) => {
  const { manager, subagent } = await rigWith(library, { policy });
  expect(await manager.getBulk(0, 3, '1.3.6.1.4')).toEqual(answered(...DATA.slice(0, 3)));
  expect(subagent.types).toEqual(types);
});

test.each([
  ['sdk', 3],
  ['net-snmp', 3],
  ['pyagentx', 1],
])('%s has %d of three requests in flight', async (library, count) => {
  const { manager, subagent } = await rigWith(library);
  subagent.script.Get = SILENCE;
  for (const name of NAMES.slice(0, 3)) manager.send('Get', [name]);
  await settle();
  expect(subagent.held).toHaveLength(count);
});

describe('an unknown library', () => {
  test('has one request in flight for all the sessions of a connection', async () => {
    const { manager, subagent } = await rigWith('pyagentx');
    const neighbour = await subagent.connection.open({ library: 'pyagentx' });
    await neighbour.register(`${BASE}.2`);
    subagent.script.Get = SILENCE;
    manager.send('Get', [NAMES[0], `${BASE}.2.0`]);
    await elapse(100);
    expect(neighbour.types).toEqual([]);
    subagent.held[0]();
    await settle();
    expect(neighbour.types).toEqual(['Get']);
  });

  test.each([
    ['go-agentx', 10],
    ['npm net-snmp', 100],
  ])('that is %s gets a pause of %i ms after CleanupSet, and one after a Response', async (library, took) => {
    const { manager, subagent } = await rigWith(library);
    await manager.set(integer(NAMES[0]));
    expect(await timed(() => manager.get(NAMES[0]))).toEqual({ ...answered(DATA[0]), took });
    await subagent.request('Ping');
    expect((await timed(() => manager.get(NAMES[0]))).took).toBe(10);
    expect(subagent.harm).toEqual([]);
  });

  test('is sent a CleanupSet that waits behind a read before a shutdown, or it would undo the set', async () => {
    const { manager, subagent } = await rigWith('pyagentx');
    subagent.script = { CommitSet: SILENCE, Get: SILENCE };
    const set = manager.send('Set', [integer(NAMES[0])]);
    await until(() => subagent.held[0]);
    manager.send('Get', [NAMES[0]]);
    subagent.held[0]();
    expect((await set.reply()).status).toBe('noError');
    subagent.connection.atMaster.close();
    await settle();
    expect(subagent.types).toEqual(['TestSet', 'CommitSet', 'Get', 'CleanupSet']);
  });

  test('that is pyagentx is sent nothing until it has answered CleanupSet, or for a second', async () => {
    const { manager, subagent } = await rigWith('pyagentx');
    subagent.script.CleanupSet = SILENCE;
    await manager.set(integer(NAMES[0]));
    await subagent.request('Ping');
    const get = manager.send('Get', [NAMES[0]]);
    await elapse(300);
    expect(subagent.types.at(-1)).toBe('CleanupSet');
    subagent.held[0]();
    expect(await timed(get.reply)).toEqual({ ...answered(DATA[0]), took: 0 });

    await manager.set(integer(NAMES[0]));
    expect(await timed(() => manager.get(NAMES[0]))).toEqual({ ...answered(DATA[0]), took: 1000 });
  });

  test('is not sent, or blamed for, the reads that time out in its queue', async () => {
    const { manager, subagent } = await rigWith('pyagentx');
    subagent.script.Get = SILENCE;
    const gets = NAMES.slice(0, 5).map((name) => manager.send('Get', [name]));
    expect(await timed(gets[4].reply)).toMatchObject({ ...failed('genErr', 1), took: 5000 });
    expect([subagent.types, subagent.connection.isClosed]).toEqual([['Get'], false]);
  });

  test('that is trusted with GetBulk still gets short PDUs', async () => {
    const { manager, subagent } = await rigWith('pyagentx', { policy: { bulk: true } });
    expect(await manager.getBulk(0, 2, ...NAMES.slice(0, 40))).toEqual(
      answered(...DATA.slice(1, 41), ...DATA.slice(2, 42)),
    );
    expect(new Set(subagent.harm)).toEqual(new Set(['GetBulk']));
  });

  test('may use packet ID 0 again and again, as SONiC does', async () => {
    const { subagent } = await rigWith('pyagentx');
    const ping = () => subagent.connection.request({ sessionId: subagent.id, packetId: 0 }, { type: 13, context: '' });
    expect([await ping(), await ping()]).toMatchObject(Array(2).fill({ packetId: 0, error: 'noError' }));
  });
});
