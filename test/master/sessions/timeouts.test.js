import { describe, expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../../master/limits.js';
import { CloseReason, response } from '../../../sdk/agentx/pdu.js';
import { elapse, settle, timed } from '../../support/fake-clock.js';
import { failed } from '../../support/memory-manager.js';
import { createRig } from '../../support/rig.js';
import { answerWith, SILENCE } from '../../support/scripted-subagent.js';
import { BASE, integer } from '../../support/varbinds.js';

const NAME = `${BASE}.1.0`;

async function withSilent(options) {
  const rig = await createRig();
  const subagent = await rig.serve(BASE, { data: [integer(NAME)], ...options });
  subagent.script.Get = SILENCE;
  await elapse(10);
  return { ...rig, subagent };
}

test.each([
  [{}, 5],
  [{ timeout: 2 }, 2],
  [{ timeout: 2, region: { timeout: 9 } }, 9],
  [{ policy: { timeout: 7 } }, 7],
  [{ policy: { timeout: 7 }, timeout: 2 }, 2],
  [{ library: 'net-snmp' }, 6],
  [{ library: 'net-snmp', timeout: 2 }, 2],
  [{ library: 'net-snmp', region: { timeout: 1 } }, 1],
  [{ library: 'net-snmp', region: { timeout: 255 } }, 6],
  [{ region: { timeout: 255 } }, 255],
  [{ library: 'net-snmp', policy: { timeout: 3 } }, 3],
  [{ library: 'pyagentx', timeout: 1 }, 1],
])('with %j a request is sent once, and is a genErr after %d s', async (options, seconds) => {
  const { manager, subagent } = await withSilent(options);
  expect(await timed(() => manager.get(NAME))).toMatchObject({ ...failed('genErr', 1), took: 1000 * seconds });
  expect(subagent.types).toEqual(['Get']);
});

test('the longest timeout of the regions in a PDU counts, and a shorter one behind it is kept', async () => {
  const { manager, subagent } = await withSilent({ timeout: 2 });
  await subagent.register(`${BASE}.2`, { timeout: 8 });
  const long = manager.send('Get', [NAME, `${BASE}.2.0`]);
  expect((await timed(() => manager.get(NAME))).took).toBe(2000);
  expect((await timed(long.reply)).took).toBe(6000);
});

test('three timeouts running close the session, and an answer starts the count again', async () => {
  const { manager, subagent } = await withSilent();
  for (const line of [SILENCE, SILENCE, undefined, SILENCE, SILENCE]) {
    subagent.script.Get = line;
    await manager.get(NAME);
  }
  expect(subagent.connection.isClosed).toBe(false);
  await manager.get(NAME);
  expect(subagent.received.at(-1)).toMatchObject({ type: 'Close', reason: CloseReason.timeouts });
  expect(subagent.connection.isClosed).toBe(true);
  expect(await manager.values(NAME)).toEqual(['NoSuchObject']);
});

test.each([
  ['net-snmp', `"Net-SNMP AgentX sub-agent" (session 1) at ${BASE}`],
  ['sdk', '"scripted (agentxd SDK)" (session 1)'],
])('the log names a silent subagent of %s as %s', async (library, label) => {
  const { manager, warnings } = await withSilent({ library });
  await manager.get(NAME);
  expect(warnings).toEqual([`${label} did not answer in time`]);
});

test('a session that times out leaves the others on its connection', async () => {
  const { manager, subagent } = await withSilent();
  const neighbour = await subagent.connection.open();
  for (let i = 0; i < 3; i++) await manager.get(NAME);
  expect(await neighbour.register(BASE)).toBe('noError');
});

test('a Response that is late, or has a wrong ID of any kind, is dropped', async () => {
  const { manager, subagent } = await withSilent();
  await manager.get(NAME);
  const get = manager.send('Get', [NAME]);
  await settle();
  const stray = answerWith(integer(NAME, 666));
  subagent.held[0](stray);
  const request = subagent.received[1];
  for (const id of ['sessionId', 'transactionId', 'packetId'])
    subagent.connection.send({ ...request, [id]: 0 }, response(stray));
  subagent.held[1]();
  expect((await get.reply()).varbinds).toEqual([integer(NAME)]);
  expect(subagent.connection.received.at(-1)).toBe(request);
});

describe('a subagent that falls behind', () => {
  test('is asked a limited number of reads, and more once it has caught up', async () => {
    const { manager, subagent } = await withSilent();
    for (let i = 0; i < DEFAULT_LIMITS.readsPerSubagent; i++) manager.send('Get', [NAME]);
    expect(await timed(() => manager.get(NAME))).toMatchObject({ ...failed('genErr', 1), took: 0 });
    expect(subagent.held).toHaveLength(DEFAULT_LIMITS.readsPerSubagent);
    subagent.script = {};
    subagent.held[0]();
    await settle();
    expect(await manager.values(NAME)).toEqual([1]);
  });

  test('in reading gets no more reads, is still heard, and in the end is closed', async () => {
    const { manager, subagent } = await withSilent();
    subagent.connection.backlog = DEFAULT_LIMITS.unreadBytes + 1;
    expect(await timed(() => manager.get(NAME))).toMatchObject({ ...failed('genErr', 1), took: 0 });
    expect((await subagent.request('Ping')).error).toBe('noError');
    subagent.connection.backlog = 32 * DEFAULT_LIMITS.unreadBytes;
    subagent.request('Ping');
    await settle();
    expect([subagent.types, subagent.connection.isClosed]).toEqual([[], true]);
  });

  test('has its Ping answered at once', async () => {
    const { manager, subagent } = await withSilent({ library: 'pyagentx' });
    for (let i = 0; i < 3; i++) manager.send('Get', [NAME]);
    expect(await timed(() => subagent.request('Ping'))).toMatchObject({ error: 'noError', took: 0 });
  });
});
