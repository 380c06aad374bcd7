import { beforeEach, expect, test, vi } from 'vitest';
import { BY_ID, ROOT, readPdu, show, useFakeClock } from '../support/objects.js';
import { settle, startSession } from '../support/scripted-master.js';

const region = (index) => `.1.1.[2-4].${index}`;

async function shared(more) {
  const running = await startSession();
  const columns = { pid: { id: 2, type: 'Integer32' }, load: { id: 4, type: 'Gauge32' } };
  const table = running.agent.sharedTable(`${ROOT}.1`, { index: BY_ID, columns, ...more });
  const { master } = running;
  const walk = async () => {
    await master.send(readPdu('GetBulk', [ROOT], { maxRepetitions: 9 }));
    return show(master.responses.at(-1)).slice(0, -1);
  };
  return { ...running, table, walk, held: () => [[...master.indexes], [...master.regions]] };
}

beforeEach(() => useFakeClock());

test('a row takes an index and a range, is read live, and gives both back', async () => {
  const { master, table, walk, held } = await shared({ allocate: 'new' });
  const values = { pid: 7 };
  const row = table.addRow(values);
  expect([row.index, await row.ready, values]).toEqual([undefined, { id: 1 }, { id: 1, pid: 7 }]);
  expect(master.heard).toEqual(['Open', 'IndexAllocate new', `Register ${region(1)}`]);
  expect(master.pdus[1].varbinds[0].name.join('.')).toBe(`${ROOT}.1.1.1`);
  values.load = 3;
  expect(await walk()).toEqual(['.1.1.2.1 = 7', '.1.1.4.1 = 3']);
  row.dispose();
  expect([await walk(), held()]).toEqual([[], [[], []]]);
});

test("rows that were registered without an allocation are stepped over, and stay their owner's", async () => {
  const { master, table, held, logged } = await shared();
  master.regions.add(region(1)).add(region(2));
  expect(await table.addRow({}).ready).toEqual({ id: 3 });
  await settle();
  expect([held(), logged]).toEqual([[[3], [1, 2, 3].map(region)], []]);
});

test('after a restart a row has the same index, unless that was taken', async () => {
  const { master, table } = await shared();
  master.indexes.add(1).add(2);
  const rows = [table.addRow({}), table.addRow({})];
  await settle();
  await master.drop();
  master.indexes.add(3);
  await vi.advanceTimersByTimeAsync(250);
  await settle();
  expect(rows.map(({ index }) => index)).toEqual([{ id: 1 }, { id: 4 }]);
});

test.each([
  ['is given and taken', undefined, { id: 1 }],
  ['would lie outside the range', [1, 1], {}],
])('an index that %s is waited for, and nothing is held meanwhile', async (_case, range, values) => {
  const { master, table, held, logged } = await shared({ index: [{ ...BY_ID[0], range }] });
  master.indexes.add(1);
  const row = table.addRow(values);
  await settle();
  expect([held(), logged]).toEqual([[[1], []], [`warn: cannot allocate an index of ${ROOT}.1: indexNoneAvailable`]]);
  master.indexes.clear();
  await vi.advanceTimersByTimeAsync(100);
  expect(await row.ready).toEqual({ id: 1 });
});

test('a table that is disposed before the master has answered leaves nothing behind', async () => {
  const { table, held } = await shared();
  table.addRow({});
  table.dispose();
  await settle();
  expect(held()).toEqual([[], []]);
  expect(() => table.addRow({})).toThrow('has been disposed');
});

test('a composite index is not allocated, and a second row with it never shows', async () => {
  const { master, table, walk } = await shared({ index: [...BY_ID, { name: 'tag', type: 'DisplayString' }] });
  await table.addRow({ id: 1, tag: 'a', pid: 1 }).ready;
  master.script = () => 'silence';
  table.addRow({ id: 1, tag: 'a', pid: 2 });
  await settle();
  expect(await walk()).toEqual(['.1.1.2.1.1.97 = 1']);
  expect(master.heard.slice(1)).toEqual(Array(2).fill(`Register ${region('1.1.97')}`));
});

test('an index that SNMP cannot name is refused at once', async () => {
  const { table } = await shared();
  expect(() => table.addRow({ id: -1 })).toThrow('index "id": an index cannot be negative');
});
