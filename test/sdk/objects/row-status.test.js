import { describe, expect, test, vi } from 'vitest';
import { SnmpError } from '../../../sdk/index.js';
import { BY_ID, ROOT, serve, statusOf, useFakeClock } from '../support/objects.js';

const IDS = { host: 2, port: 3, note: 4, storage: 5, status: 6 };
const cell = (column, id = 1) => `${ROOT}.1.1.${IDS[column]}.${id}`;
const COLUMNS = {
  host: { id: 2, type: 'DisplayString', writable: true },
  port: { id: 3, type: 'Integer32', writable: 'whileInactive', default: 162 },
  note: { id: 4, type: 'DisplayString', writable: true, optional: true },
  storage: { id: 5, type: 'StorageType', writable: true, default: 'volatile' },
  status: { id: 6, type: 'RowStatus' },
};

async function targets(more = {}, initial = []) {
  const rows = new Map(initial.map((row) => [row.id, row]));
  const agent = await serve((agent) => {
    agent.table(`${ROOT}.1`, {
      index: BY_ID,
      columns: COLUMNS,
      rows: () => rows.values(),
      create: (row) => rows.set(row.id, row),
      set: (row, changes) => rows.set(row.id, { ...row, ...changes }),
      destroy: (row) => rows.delete(row.id),
      ...more,
    });
  });
  const set = (cells, options) =>
    statusOf(agent.set(Object.fromEntries(Object.entries(cells).map(([name, value]) => [cell(name), value])), options));
  return { agent, rows, set, state: async () => (await agent.get(cell('status'))) ?? 'absent' };
}

const WAYS_TO = {
  absent: [],
  notReady: [{ status: 'createAndWait' }],
  'notInService, never active': [{ status: 'createAndWait', host: 'a' }],
  notInService: [{ status: 'createAndGo', host: 'a' }, { status: 'notInService' }],
  active: [{ status: 'createAndGo', host: 'a' }],
};
const NO = 'inconsistentValue';
const [A, B, C, D] = ['absent', 'notReady', 'notInService', 'active'];
// RFC 2579's table: for each set, the next state or the error, in the order of WAYS_TO.
const STATE_TABLE = [
  [{ status: 'createAndGo' }, [NO, NO, NO, NO, NO]],
  [{ status: 'createAndGo', host: 'b' }, [D, NO, NO, NO, NO]],
  [{ status: 'createAndWait' }, [B, NO, NO, NO, NO]],
  [{ host: 'b', status: 'createAndWait' }, [C, NO, NO, NO, NO]],
  [{ status: 'active' }, [NO, NO, D, D, D]],
  [{ status: 'active', host: 'b' }, [NO, D, D, D, D]],
  [{ status: 'notInService' }, [NO, NO, C, C, C]],
  [{ status: 'notInService', host: 'b' }, [NO, C, C, C, C]],
  [{ status: 'destroy' }, [A, A, A, A, A]],
  [{ status: 'notReady' }, Array(5).fill('wrongValue')],
  [{ status: 7 }, Array(5).fill('wrongValue')],
  [{ host: 'b' }, ['inconsistentName', C, C, C, D]],
  [{ note: 'n' }, ['inconsistentName', B, C, C, D]],
  [{ port: 1 }, ['inconsistentName', B, C, C, NO]],
  [{ port: 1, status: 'notInService' }, [NO, NO, C, C, C]],
  [{ port: 1, status: 'active' }, [NO, NO, D, D, NO]],
];

describe.each(Object.keys(WAYS_TO).map((from, i) => [from, i]))('a row that is %s', (from, i) => {
  const cases = STATE_TABLE.map(([cells, outcomes]) => [cells, outcomes[i]]);
  test.each(cases)('meets %j with %s, and is the same after an undo', async (cells, outcome) => {
    const { agent, set, state } = await targets();
    for (const step of WAYS_TO[from]) await set(step);
    const before = await agent.walk();
    await set(cells, { rollBack: true });
    expect(await agent.walk()).toEqual(before);

    const status = await set(cells);
    expect(status === 'noError' ? await state() : status).toBe(outcome);
    if (status !== 'noError') expect(await agent.walk()).toEqual(before);
    expect(agent.logs).toEqual([]);
  });
});

test('callbacks see a row only once it is active, whole and with its defaults', async () => {
  const { agent, rows, set } = await targets({}, [{ id: 0 }, { id: 2 }]);
  await set({ status: 'createAndWait' });
  await set({ host: 'a' });
  expect(Object.values(await agent.walk(`${ROOT}.1.1.6`))).toEqual(['active', 'notInService', 'active']);
  expect(rows.has(1)).toBe(false);
  await set({ status: 'active' });
  expect(rows.get(1)).toEqual({ id: 1, host: 'a', port: 162, storage: 'volatile', status: 'active' });
});

test('an unfinished row expires five minutes after its last set, and a finished one never', async () => {
  useFakeClock();
  const { agent, set, state } = await targets();
  await agent.set({ [cell('status', 2)]: 'createAndGo', [cell('host', 2)]: 'a' });
  await agent.set({ [cell('status', 2)]: 'notInService' });
  await set({ status: 'createAndWait' });
  await vi.advanceTimersByTimeAsync(200_000);
  await set({ note: 'n' });
  await vi.advanceTimersByTimeAsync(299_999);
  expect(await state()).toBe('notReady');
  await vi.advanceTimersByTimeAsync(1);
  expect([await state(), await agent.get(cell('status', 2))]).toEqual(['absent', 'notInService']);
});

test('there is room for 1,024 unfinished rows', async () => {
  const { agent, set } = await targets();
  await agent.set(Object.fromEntries(Array.from({ length: 1024 }, (_, i) => [cell('status', i + 2), 'createAndWait'])));
  expect(await set({ status: 'createAndWait' })).toBe('resourceUnavailable');
  expect(await set({ status: 'createAndGo', host: 'a' })).toBe('noError');
});

test.each([
  ['volatile', { storage: 'nonVolatile' }, 'noError'],
  ['volatile', { storage: 'permanent' }, 'wrongValue'],
  ['permanent', { host: 'b' }, 'noError'],
  ['permanent', { storage: 'volatile' }, 'wrongValue'],
  ['permanent', { status: 'destroy' }, 'inconsistentValue'],
  ['readOnly', { host: 'b' }, 'notWritable'],
  ['readOnly', { storage: 'volatile' }, 'wrongValue'],
  ['readOnly', { status: 'destroy' }, 'notWritable'],
])('a %s row meets %j with %s', async (storage, cells, status) => {
  const { set } = await targets({}, [{ id: 1, host: 'a', storage }]);
  expect(await set(cells)).toBe(status);
});

test('without "create" and "destroy", rows neither come nor go', async () => {
  const { set } = await targets({ create: undefined, destroy: undefined });
  expect([await set({ status: 'createAndGo', host: 'a' }), await set({ status: 'destroy' })]).toEqual([
    'noCreation',
    'wrongValue',
  ]);
});

test('without "set", columns are given at creation and never change', async () => {
  const { port, status } = COLUMNS;
  const { set, rows } = await targets({ columns: { port, status }, set: undefined });
  expect(await set({ status: 'createAndGo', port: 1 })).toBe('noError');
  expect([await set({ port: 2 }), await set({ status: 'notInService' })]).toEqual([NO, 'wrongValue']);
  rows.get(1).status = 'notInService';
  expect(await set({ port: 2 })).toBe('notWritable');
});

test('"test" sees the whole change, and may blame a column', async () => {
  const check = vi.fn(() => Promise.reject(new SnmpError('inconsistentValue', { blame: 'note' })));
  const row = { id: 1, host: 'a', socket: {} };
  const { agent } = await targets({ test: check }, [row]);
  await expect(agent.set({ [cell('host')]: 'b', [cell('note')]: 'n' })).rejects.toMatchObject({ blame: cell('note') });
  expect(check.mock.calls[0][0]).toEqual({
    action: 'update',
    row,
    before: { id: 1, host: 'a', status: 'active' },
    after: { id: 1, host: 'b', note: 'n', status: 'active' },
    changes: { host: 'b', note: 'n' },
  });
});

test('an index that no row can have is noCreation', async () => {
  const { agent } = await targets();
  expect(await statusOf(agent.set({ [cell('status', '1.1')]: 'createAndWait' }))).toBe('noCreation');
});
