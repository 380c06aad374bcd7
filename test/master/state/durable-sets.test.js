import { describe, expect, test } from 'vitest';
import { State } from '../../../master/state/state.js';
import { failure } from '../../../sdk/agentx/pdu.js';
import { ErrorStatus } from '../../../sdk/smi/error-status.js';
import { deferred } from '../../sdk/support/objects.js';
import { settle } from '../../support/fake-clock.js';
import { MemoryStorage } from '../../support/memory-storage.js';
import { change, cloneOf, memberRow, userRow } from '../../support/stored-rows.js';
import { createV3Rig, OPS, SYS_NAME } from '../../support/v3-rig.js';
import { BASE, column, integer } from '../../support/varbinds.js';

const SYSTEM = [4, 5, 6].map((id) => `1.3.6.1.2.1.1.${id}.0`);
const texts = (...values) => values.map((value, i) => [SYSTEM[i], 'OctetString', value]);

/** Holds up the writes from now on. `begun` resolves at the first. */
function holdWrites(storage) {
  const [begun, gate] = [deferred(), deferred()];
  storage.beforeWrite = () => {
    begun.resolve();
    return gate.promise;
  };
  return { begun: begun.promise, release: gate.resolve };
}

test('there is no engine until its boot is on disk', async () => {
  const storage = new MemoryStorage();
  const { begun, release } = holdWrites(storage);
  const events = [];
  const starting = createV3Rig({}, { storage }).then(() => events.push('started'));
  await begun;
  await settle();
  events.push('written');
  release();
  await starting;
  expect([events, storage.sections().engine.boots]).toEqual([['written', 'started'], 1]);
});

test('a set is answered only when it is on disk, and other requests go on meanwhile', async () => {
  const { manager, login, serve, storage } = await createV3Rig();
  await serve(BASE, { data: column(BASE, 1) });
  const { begun, release } = holdWrites(storage);
  const set = manager.send('Set', texts('ops@example.org'));
  await begun;
  expect(await login(OPS).outcome()).toBe('noError');
  expect((await manager.set(integer(`${BASE}.1`, 5))).status).toBe('noError');
  expect(set.replies).toEqual([]);
  release();
  expect((await set.reply()).status).toBe('noError');
  expect(storage.sections().system).toEqual({ contact: 'ops@example.org' });
});

test('what was set in the system group comes back, except while the configuration has a value', async () => {
  const first = await createV3Rig();
  await first.manager.set(...texts('contact', '', 'location'));
  const second = await createV3Rig({ system: { location: 'configured' } }, { storage: first.storage.reopened() });
  expect(await second.manager.values(...SYSTEM)).toEqual(['contact', '', 'configured']);
  const third = await createV3Rig({}, { storage: second.storage.reopened() });
  expect(await third.manager.values(...SYSTEM)).toEqual(['contact', '', 'location']);
});

describe('a set that fails leaves memory and file as they were', () => {
  const EVERY_KIND = [
    ...texts('contact', 'name'),
    [SYS_NAME, 'OctetString', 'twice'],
    ...userRow('new').with(cloneOf('ops')),
    ...userRow('ann').with({ authKey: Buffer.alloc(64), status: 'notInService' }),
    ...memberRow(3, 'ann').with({ status: 'destroy' }),
  ];

  async function expectUnchangedBy(fail) {
    const rig = await createV3Rig();
    const { manager, storage, login } = rig;
    await change(manager, userRow('ann'), cloneOf('ops'));
    for (const name of ['ann', 'bob'])
      await change(manager, memberRow(3, name), { status: 'createAndGo', group: 'ops' });
    const shown = async () => [await manager.values(...SYSTEM), await manager.walk('1.3.6.1.6.3', 50), storage.file];
    const before = await shown();
    await fail(rig);
    expect(await shown()).toEqual(before);
    expect(await login({ ...OPS, name: 'ann' }).outcome()).toBe('noError');
    storage.beforeWrite = () => {};
    expect((await manager.set(...EVERY_KIND)).status).toBe('noError');
  }

  test('when the disk is full', () =>
    expectUnchangedBy(async ({ manager, storage, warnings }) => {
      storage.beforeWrite = () => Promise.reject(new Error('the disk is full'));
      expect(await manager.set(...EVERY_KIND)).toMatchObject({ status: 'commitFailed', index: 1 });
      expect(warnings).toEqual(['a set failed: the disk is full']);
    }));

  test('when a subagent cannot commit its share', () =>
    expectUnchangedBy(async ({ manager, serve }) => {
      const subagent = await serve(BASE, { data: column(BASE, 1) });
      subagent.script.CommitSet = failure(ErrorStatus.commitFailed, 1);
      expect((await manager.set(...EVERY_KIND, integer(`${BASE}.1`))).status).toBe('commitFailed');
    }));
});

test('a section of a later version is kept', async () => {
  const { storage } = await createV3Rig({}, { storage: new MemoryStorage({ future: [1, 'two'] }) });
  expect(storage.sections().future).toEqual([1, 'two']);
});

test.each([
  ['engine', { id: Buffer.alloc(4, 1), boots: 1 }],
  ['engine', { id: Buffer.alloc(5, 1), boots: 0 }],
  ['system', { name: 5 }],
  ['usmUserTable', [{ name: 'ann', storage: 'nonVolatile' }]],
  ['snmpCommunityTable', [{ index: 'a', storage: 'readOnly' }]],
  ['vacmAccessTable', 7],
])('a section %s of %j is refused, and nothing is written', async (name, section) => {
  const storage = new MemoryStorage({ [name]: section });
  const { file } = storage;
  await expect(createV3Rig({}, { storage })).rejects.toThrow(
    `state.bin is damaged: its section "${name}" makes no sense`,
  );
  expect(storage.file).toBe(file);
});

test('saves that come during a write share the next one, as when many rows expire together', async () => {
  const storage = new MemoryStorage();
  const state = new State(storage);
  const stored = [];
  let count = 0;
  state.section('count', String, () => stored[stored.push(count) - 1]);
  const { begun, release } = holdWrites(storage);
  const saves = [state.save()];
  await begun;
  while (++count < 100) saves.push(state.save());
  release();
  await Promise.all(saves);
  expect([stored, storage.sections()]).toEqual([[0, 100], { count: 100 }]);
});

test('closing waits for the write that has begun, and none follows it', async () => {
  const storage = new MemoryStorage();
  const state = new State(storage);
  let count = 1;
  state.section('count', String, () => count);
  const { begun, release } = holdWrites(storage);
  state.save();
  await begun;
  const closed = state.close();
  count = 2;
  const late = state.save();
  release();
  await expect(late).rejects.toThrow('the master is stopping');
  await closed;
  expect(storage.sections()).toEqual({ count: 1 });
});
