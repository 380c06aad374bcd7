import { expect, test } from 'vitest';
import { change, familyRow, memberRow, ruleRow } from '../../support/stored-rows.js';
import { createV3Rig, OPS, userWith } from '../../support/v3-rig.js';
import { BASE, integer } from '../../support/varbinds.js';

const GO = { status: 'createAndGo' };

test('the short form is shown as a group, a rule and views', async () => {
  const { manager } = await createV3Rig({
    views: { row: { include: '1.3.6.1.2.1.2.2.1.*.7', exclude: '1.3.6.1.2.1.2.2.1.6.7' } },
    users: [{ ...userWith('ops', 'sha256'), read: 'row', context: 'ups*' }],
  });
  const values = (row, ...columns) => manager.values(...columns.map(row.cell));
  expect(await values(memberRow(3, 'ops'), 'group', 'storage', 'status')).toEqual(['ops', 5, 1]);
  const rule = ruleRow('ops', 'ups', 3, 2);
  expect(await values(rule, 'match', 'read', 'write', 'notify')).toEqual([2, 'row', '(none)', '']);
  expect(await values(familyRow('row', '1.3.6.1.2.1.2.2.1.0.7'), 'mask', 'type')).toEqual(['\xff\xbf', 1]);
  expect(await values(familyRow('row', '1.3.6.1.2.1.2.2.1.6.7'), 'mask', 'type')).toEqual(['', 2]);
});

test('each change to the three tables decides the very next request', async () => {
  const { manager, login, serve } = await createV3Rig({ users: [userWith('ops', 'sha256', 'aes128')] });
  await serve(BASE, {
    data: ['1.1', '1.2', '2.1', '2.2'].map((tail) => integer(`${BASE}.${tail}`, Number(tail.replace('.', '')))),
  });
  const ops = login(OPS);
  const seen = async () => {
    const { status } = await ops.getNext(BASE);
    return status === 'noError' ? (await ops.walk(BASE)).map(([, , value]) => value) : status;
  };
  const [member, rule] = [memberRow(3, 'ops'), ruleRow('staff', '', 0, 2)];
  const [whole, hole] = [familyRow('part', BASE), familyRow('part', `${BASE}.1.2`)];
  for (const [row, values, expected] of [
    [member, { ...GO, group: 'staff' }, 'authorizationError'],
    [rule, { ...GO, read: 'part' }, 'authorizationError'],
    [whole, GO, [11, 12, 21, 22]],
    [hole, { status: 'createAndWait', type: 2 }, [11, 12, 21, 22]],
    [hole, { status: 'active' }, [11, 21, 22]],
    [hole, { mask: '\xfe\xff' }, [11, 21]],
    [rule, { status: 'notInService' }, 'authorizationError'],
    [rule, { status: 'active', read: 'all' }, [11, 12, 21, 22]],
    [member, { group: 'guests' }, 'authorizationError'],
  ]) {
    expect([await change(manager, row, values), await seen()], JSON.stringify(values)).toEqual(['noError', expected]);
  }
});

test.each([
  [memberRow(0, 'ann'), { ...GO, group: 'staff' }, 'noCreation at status'],
  [memberRow(3, ''), { ...GO, group: 'staff' }, 'noCreation at status'],
  [memberRow(3, Buffer.of(0xff)), { ...GO, group: 'staff' }, 'noCreation at status'],
  [memberRow(3, 'ann'), GO, 'inconsistentValue at status'],
  [memberRow(3, 'ann'), { ...GO, group: '' }, 'wrongLength at group'],
  [ruleRow('staff', '', 3, 4), GO, 'noCreation at status'],
  [ruleRow('staff', '', 3, 3), { ...GO, match: 3 }, 'wrongValue at match'],
  [familyRow('part', '1.3'), { ...GO, mask: 'x'.repeat(17) }, 'wrongLength at mask'],
  [familyRow('v'.repeat(33), '1.3'), GO, 'noCreation at status'],
])('a row that makes no sense is refused (%#)', async (row, values, expected) => {
  const { manager } = await createV3Rig();
  expect(await change(manager, row, values)).toBe(expected);
});

test('a family whose cells would have too long a name does not break the walk', async () => {
  const { manager } = await createV3Rig({ views: { deep: { include: ['1.3', `1${'.3'.repeat(120)}`] } } });
  const names = (await manager.walk(`${familyRow.entry}.4`, 10)).map(([name]) => name);
  expect(names).toEqual(
    [
      ['all', '0'],
      ['all', '1'],
      ['all', '2'],
      ['deep', '1.3'],
      ['(none)', '1'],
    ].map((index) => familyRow(...index).cell('type')),
  );
});
