import { expect, test } from 'vitest';
import { BY_ID, ROOT, serve } from '../support/objects.js';

const [PASSWORD, STATUS] = [2, 3].map((column) => `${ROOT}.1.1.${column}`);

function accounts(rows, readsAs = '') {
  return serve((agent) => {
    agent.table(`${ROOT}.1`, {
      index: BY_ID,
      columns: {
        password: { id: 2, type: 'DisplayString', writable: true, readsAs },
        status: { id: 3, type: 'RowStatus' },
      },
      rows: () => rows.values(),
      create: (row) => rows.set(row.id, row),
      set: (row, changes) => Object.assign(row, changes),
      destroy: (row) => rows.delete(row.id),
    });
  });
}

test('a column with readsAs hides what was set, in unfinished rows too, and callbacks get the real value', async () => {
  const rows = new Map([[1, { id: 1 }]]);
  const agent = await accounts(rows);
  await agent.set({ [`${STATUS}.2`]: 'createAndGo', [`${PASSWORD}.2`]: 'second' });
  await agent.set({ [`${STATUS}.3`]: 'createAndWait', [`${PASSWORD}.3`]: 'third' });
  expect(await Promise.all([1, 2, 3, 4].map((id) => agent.get(`${PASSWORD}.${id}`)))).toEqual(['', '', '', undefined]);
  expect(Object.values(await agent.walk(PASSWORD))).toEqual(['', '', '']);
  await agent.set({ [`${STATUS}.3`]: 'active' });
  expect([...rows.values()].map(({ password }) => password)).toEqual([undefined, 'second', 'third']);
});

test('an undone set puts back the real value', async () => {
  const row = { id: 1, password: 'first' };
  const agent = await accounts(new Map([[1, row]]));
  await agent.set({ [`${PASSWORD}.1`]: 'other' }, { rollBack: true });
  expect(row.password).toBe('first');
});

test('readsAs has to fit the type', async () => {
  await expect(accounts(new Map(), 5)).rejects.toThrow(/"password".*readsAs/);
});
