import { describe, expect, test } from 'vitest';
import { elapse, settle } from '../../support/fake-clock.js';
import { MemoryStorage } from '../../support/memory-storage.js';
import { SILENCE } from '../../support/scripted-subagent.js';
import {
  addressExtension,
  addressRow,
  change,
  cloneOf,
  communityRow,
  familyRow,
  memberRow,
  ruleRow,
  stateOf,
  userRow,
} from '../../support/stored-rows.js';
import { createV3Rig, OPS, userWith } from '../../support/v3-rig.js';
import { BASE, column, integer } from '../../support/varbinds.js';

const ann = memberRow(3, 'ann');
const GO = { status: 'createAndGo', group: 'staff' };
const WAIT = { status: 'createAndWait', group: 'staff' };

describe('a row from the configuration', () => {
  const communities = [{ name: 'private', from: '127.0.0.1', read: 'all', write: 'all' }];

  test.each([
    ['a user', userRow('ops'), { authKey: Buffer.alloc(64) }],
    ['a member', memberRow(3, 'ops'), { group: 'other' }],
    ['a rule', ruleRow('ops', '', 3, 3), { read: 'other' }],
    ['a family', familyRow('all', '1'), { type: 2 }],
    ['a community', communityRow('community-0001'), { name: 'other' }],
    ['an address', addressRow('community-0001.1'), { tags: 'other' }],
  ])('cannot be changed or removed: %s', async (_, row, values) => {
    const { manager, storage } = await createV3Rig({ communities });
    const { file } = storage;
    expect(await change(manager, row, values)).toBe(`notWritable at ${Object.keys(values)}`);
    expect(await change(manager, row, { status: 'destroy' })).toBe('notWritable at status');
    expect(await change(manager, row, { status: 'notInService' })).toBe('notWritable at status');
    expect(await change(manager, row, { storage: 'volatile' })).toBe('wrongValue at storage');
    expect([await manager.values(row.cell('storage')), storage.file]).toEqual([[5], file]);
  });

  test('cannot be changed through its extension or its own-key columns', async () => {
    const { manager, login } = await createV3Rig({ communities });
    const mask = Buffer.alloc(6);
    expect(await change(manager, addressExtension('community-0001.1'), { mask })).toBe('notWritable at mask');
    expect(await change(login(OPS), userRow('ops'), { ownAuthKey: Buffer.alloc(64) })).toBe(
      'notWritable at ownAuthKey',
    );
  });

  test('is not stored, so a user that leaves the file is gone', async () => {
    const { storage } = await createV3Rig();
    const { login } = await createV3Rig({ users: [] }, { storage: storage.reopened() });
    expect(await login(OPS).outcome()).toBe('unknownUserNames');
  });

  test("replaces a manager's row for good, with a warning", async () => {
    const first = await createV3Rig();
    await change(first.manager, userRow('ann'), cloneOf('ops'));
    const users = [userWith('ann', 'sha256', 'aes128', 'configured')];
    const { login, warnings, storage } = await createV3Rig({ users }, { storage: first.storage.reopened() });
    expect(warnings).toEqual(['the configuration replaces users of the same name that were made over SNMP']);
    expect(await login({ ...OPS, name: 'ann' }).outcome()).toBe('wrongDigests');
    expect(storage.sections().usmUserTable).toEqual([]);
  });
});

describe('the storage type', () => {
  test.each(['permanent', 'readOnly'])('cannot be made %s', async (storage) => {
    const { manager } = await createV3Rig();
    expect(await change(manager, ann, { ...GO, storage })).toBe('wrongValue at storage');
    await change(manager, ann, GO);
    expect(await change(manager, ann, { storage })).toBe('wrongValue at storage');
  });

  test('decides whether a row is stored', async () => {
    const { manager, storage } = await createV3Rig();
    for (const [values, stored] of [
      [{ ...GO, storage: 'volatile' }, 0],
      [{ storage: 'nonVolatile' }, 1],
      [{ storage: 'other' }, 0],
    ]) {
      expect(await change(manager, ann, values)).toBe('noError');
      expect(storage.sections().vacmSecurityToGroupTable).toHaveLength(stored);
    }
  });

  test('has to be volatile where there is no state folder', async () => {
    const { manager, warnings } = await createV3Rig({}, { storage: null });
    expect(await change(manager, ann, GO)).toBe('inconsistentValue at status');
    expect(warnings).toEqual([
      'refused a nonVolatile row in vacmSecurityToGroupTable, because it would be lost; configure "state", or make the row volatile',
    ]);
    expect(await change(manager, ann, { ...GO, storage: 'volatile' })).toBe('noError');
    expect(await change(manager, ann, { storage: 'nonVolatile' })).toBe('inconsistentValue at storage');
  });
});

describe('a row that has never been active', () => {
  test('is dropped five minutes after its last change, from the file too', async () => {
    const { manager, storage } = await createV3Rig();
    await change(manager, ann, { status: 'createAndWait' });
    await elapse(299_999);
    expect(await stateOf(manager, ann)).toBe('notReady');
    await change(manager, ann, { group: 'staff' });
    await elapse(299_999);
    expect(await stateOf(manager, ann)).toBe('notInService');
    await elapse(1);
    expect([await stateOf(manager, ann), storage.sections().vacmSecurityToGroupTable]).toEqual(['absent', []]);
  });

  test('is dropped after a restart too, unlike one that was taken out of service', async () => {
    const first = await createV3Rig();
    const bob = memberRow(3, 'bob');
    await change(first.manager, ann, WAIT);
    for (const values of [WAIT, { status: 'active' }, { status: 'notInService' }])
      await change(first.manager, bob, values);
    const { manager } = await createV3Rig({}, { storage: first.storage.reopened() });
    expect(await stateOf(manager, ann)).toBe('notInService');
    await elapse(300_000);
    expect([await stateOf(manager, ann), await stateOf(manager, bob)]).toEqual(['absent', 'notInService']);
  });

  test('does not expire in the middle of the set that makes it active', async () => {
    const { manager, serve } = await createV3Rig();
    const subagent = await serve(BASE, { data: column(BASE, 1) });
    subagent.script.TestSet = SILENCE;
    await change(manager, ann, WAIT);
    await elapse(299_999);
    const set = manager.send('Set', [...ann.with({ status: 'active' }), integer(`${BASE}.1`)]);
    await settle();
    await elapse(1);
    subagent.held[0]();
    expect([(await set.reply()).status, await stateOf(manager, ann)]).toEqual(['noError', 'active']);
  });
});

test('a full table takes no more rows, and still takes changes', async () => {
  const row = { model: 4, group: 'staff', storage: 'nonVolatile', status: 'active' };
  const rows = Array.from({ length: 20 }, (_, i) => ({ ...row, securityName: `${i}` }));
  const { manager } = await createV3Rig(
    { limits: { rowsPerTable: 20 } },
    { storage: new MemoryStorage({ vacmSecurityToGroupTable: rows }) },
  );
  expect(await change(manager, ann, GO)).toBe('resourceUnavailable at status');
  expect(await change(manager, memberRow(4, '7'), { group: 'guests' })).toBe('noError');
});
