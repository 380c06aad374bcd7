import { setImmediate as nextTurn } from 'node:timers/promises';
import { ROOT } from './root.js';

const index = [{ name: 'id', type: 'Integer32' }];
const columns = { value: { id: 2, type: 'Integer32' } };

export function declareSources(agent, note) {
  declareSparse(agent);
  declareCursor(agent);
  declareRefresh(agent);
  declareSubtree(agent, note);

  agent.scalar(`${ROOT}.3.7`, { type: 'Integer32', get: () => nextTurn(70) });
  agent.scalar(`${ROOT}.3.8`, { type: 'Integer32', get: () => nextTurn(undefined) });
  agent.table(`${ROOT}.3.9`, { index, columns, rows: () => nextTurn([]) });
  agent.table(`${ROOT}.3.10`, { index, columns, maxAge: 0, rows: () => nextTurn([{ id: 1, value: 100 }]) });
}

function declareSparse(agent) {
  const rows = [
    { id: 3, left: 31, alias: 'three' },
    { id: 1, right: 12, alias: 'one' },
    { id: 2, left: null },
  ];
  const sparse = agent.table(`${ROOT}.3.1`, {
    index,
    columns: {
      left: { id: 2, type: 'Integer32' },
      empty: { id: 3, type: 'Integer32' },
      right: { id: 5, type: 'Integer32' },
    },
    rows: () => rows,
  });
  sparse.augment(`${ROOT}.3.2`, {
    columns: { alias: { id: 1, type: 'DisplayString', writable: true } },
    set: (row, changes) => Object.assign(row, changes),
  });
}

/** A billion rows, with even indexes. */
function declareCursor(agent) {
  agent.table(`${ROOT}.3.3`, {
    index,
    columns: { ...columns, half: { id: 3, type: 'Integer32' } },
    async *cursor({ id: from = 0 }) {
      for (let id = Math.max(2, from - (from % 2)); id <= 2e9; id += 2) yield { id, value: -id, half: id / 2 };
    },
  });
}

/** Every load but the first hangs until 3.5 is set, and then gives that value. */
function declareRefresh(agent) {
  let loads = 0;
  let finish;
  agent.table(`${ROOT}.3.4`, {
    index,
    columns,
    refresh: 1,
    async rows() {
      if (++loads === 1) return [{ id: 1, value: 0 }];
      const value = await new Promise((resolve) => {
        finish = resolve;
      });
      return [{ id: 1, value }];
    },
  });
  agent.scalar(`${ROOT}.3.5`, { type: 'Integer32', get: () => loads, set: (value) => finish(value) });
}

function declareSubtree(agent, note) {
  const instances = [
    { oid: `${ROOT}.3.6.1`, type: 'Gauge32', value: 1 },
    { oid: `${ROOT}.3.6.2.7.7`, type: 'DisplayString', value: 'deep' },
    { oid: `${ROOT}.3.6.3`, type: 'Counter64', value: 3n },
  ];
  agent.subtree(`${ROOT}.3.6`, {
    get: (oid) => instances.find((instance) => instance.oid === oid),
    // With one digit for each number, the order of the text is the order of the OIDs.
    next: (oid) => nextTurn(instances.find((instance) => instance.oid > oid)),
    set: ({ oid, type, value }) => note('set', oid.slice(ROOT.length + 1), type, value),
  });
}
