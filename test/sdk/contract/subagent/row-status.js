import { ROOT } from './root.js';

export function declareRowStatus(agent, note) {
  const rows = new Map();
  agent.table(`${ROOT}.6`, {
    index: [{ name: 'id', type: 'Integer32', range: [1, 99] }],
    columns: {
      owner: { id: 2, type: 'DisplayString', writable: 'whileInactive' },
      limit: { id: 3, type: 'Integer32', writable: true, default: 5 },
      status: { id: 4, type: 'RowStatus' },
    },
    rows: () => rows.values(),
    create(row) {
      note('create', row);
      rows.set(row.id, row);
    },
    set(row, changes) {
      note('set', row.id, changes);
      Object.assign(row, changes);
    },
    destroy(row) {
      note('destroy', row.id);
      rows.delete(row.id);
    },
  });
}
