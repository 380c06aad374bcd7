import { ROOT } from './root.js';

export const SHARED_TABLE = [
  `${ROOT}.7.3`,
  {
    index: [{ name: 'slot', type: 'Integer32' }],
    columns: { owner: { id: 2, type: 'DisplayString' }, load: { id: 3, type: 'Gauge32', writable: true } },
    set: (row, changes) => Object.assign(row, changes),
  },
];

export function declareRegistrations(agent) {
  for (const context of ['', 'blue']) {
    agent.scalar(`${ROOT}.7.1`, { context, type: 'DisplayString', get: (call) => `in <${call.context}>` });
  }
  let colour = 0;
  agent.scalar(`${ROOT}.7.6`, {
    context: 'blue',
    type: 'Integer32',
    get: () => colour,
    set(value) {
      colour = value;
    },
  });

  agent.scalar(`${ROOT}.7.2`, { priority: 100, type: 'DisplayString', get: () => 'contract' });
  agent.capabilities(`${ROOT}.7`, 'The contract');

  const shared = agent.sharedTable(...SHARED_TABLE);
  shared.addRow({ owner: 'contract', load: 1 });

  let extras = [];
  agent.scalar(`${ROOT}.7.4`, {
    type: 'TruthValue',
    get: () => extras.length > 0,
    set(wanted) {
      for (const extra of extras) extra.dispose();
      extras = wanted
        ? [
            agent.scalar(`${ROOT}.7.5`, { type: 'DisplayString', get: () => 'extra' }),
            agent.capabilities(`${ROOT}.7.5`, 'The extras'),
            shared.addRow({ slot: 50, owner: 'extra' }),
          ]
        : [];
    },
  });
}
