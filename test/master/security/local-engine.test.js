import { expect, test } from 'vitest';
import { LocalEngine } from '../../../master/security/local-engine.js';
import { State } from '../../../master/state/state.js';
import { elapse } from '../../support/fake-clock.js';
import { MemoryStorage } from '../../support/memory-storage.js';
import { createV3Rig, ENGINE_ID, OPS, userWith } from '../../support/v3-rig.js';

const LAST = 2 ** 31 - 1;
const IDENTITY = [1, 2, 3, 4].map((id) => `1.3.6.1.6.3.10.2.1.${id}.0`);
const after = (boots) => new MemoryStorage({ engine: { id: ENGINE_ID, boots } });

test('SNMP-FRAMEWORK-MIB shows the ID, the boots, the time and the largest message', async () => {
  const { manager } = await createV3Rig({ maxMessageSize: 1400 }, { storage: after(6) });
  await elapse(61_999);
  expect(await manager.values(...IDENTITY)).toEqual([ENGINE_ID.toString('latin1'), 7, 61, 1400]);
});

test('an ID is made once, and kept while the boots count up', async () => {
  const storage = new MemoryStorage();
  const state = new State(storage);
  const first = new LocalEngine(state);
  await state.save();
  const second = new LocalEngine(new State(storage.reopened()));
  expect(first.id.toString('hex')).toMatch(/^80007ed905[\da-f]{24}$/);
  expect([first.boots, second.boots, second.id]).toEqual([1, 2, first.id]);
  expect(new LocalEngine(new State()).id).not.toEqual(first.id);
});

test.each([
  ['goes on under a new ID', 5, Buffer.from('other'), 6],
  ['stays at its end', LAST, ENGINE_ID, LAST],
  ['starts again under a new ID once it has ended', LAST, Buffer.from('other'), 1],
])('the count of boots %s', (_, stored, id, boots) => {
  expect(new LocalEngine(new State(after(stored)), id)).toMatchObject({ id, boots });
});

test('at the last boot no authenticated message is accepted, and the log says what to do', async () => {
  const { login, warnings } = await createV3Rig({}, { storage: after(LAST - 1) });
  expect(warnings).toEqual(['snmpEngineBoots is at its end, so no user can log in; set a new "engineId"']);
  expect(await login(OPS).outcome()).toBe('notInTimeWindows');
});

test.each(['des', 'aes128'])('no %s salt comes twice, across users, Reports and restarts', async (cipher) => {
  const users = ['a', 'b'].map((name) => ({ ...userWith(name, 'sha256', cipher), read: 'all' }));
  const salts = [];
  let storage = new MemoryStorage();
  for (const boots of [1, 2]) {
    const { login } = await createV3Rig({ users }, { storage });
    const managers = [login(users[0]), login(users[1]), login(users[0], { context: 'unknown' })];
    for (let i = 0; i < 50; i++) for (const manager of managers) manager.send('Get', []);
    const sent = managers.flatMap(({ received }) => received.map(({ salt }) => salt));
    // RFC 3414 8.1.1.1. It is also what keeps the salts of two runs apart.
    expect(new Set(sent.map((salt) => salt.readUInt32BE(0)))).toEqual(new Set([boots]));
    salts.push(...sent.map((salt) => salt.toString('hex')));
    storage = storage.reopened();
  }
  expect(new Set(salts).size).toBe(300);
});

test('an engine that uses up its salts counts another boot, and has none if that cannot be stored', async () => {
  const storage = new MemoryStorage();
  const state = new State(storage);
  const engine = new LocalEngine(state, ENGINE_ID, 8);
  const take = (count) => Array.from({ length: count }, () => engine.nextSalt()?.toString('hex'));
  storage.beforeWrite = () => Promise.reject(new Error('full'));
  const salts = take(8);
  await state.save().catch(() => {});
  expect([engine.boots, ...take(2)]).toEqual([1, undefined, undefined]);

  storage.beforeWrite = () => {};
  take(1);
  await state.save();
  expect([engine.boots, storage.sections().engine.boots]).toEqual([2, 2]);
  expect(new Set([...salts, ...take(8)].filter(Boolean)).size).toBe(16);
});
