import { ROOT } from './root.js';

export function declareFailures(agent, note) {
  const fail = () => {
    throw new Error('out of order');
  };
  const table = { index: [{ name: 'id', type: 'Integer32' }], columns: { value: { id: 2, type: 'Integer32' } } };

  agent.scalar(`${ROOT}.4.1`, { name: 'thrower', type: 'Integer32', get: fail });
  agent.scalar(`${ROOT}.4.2`, { type: 'Integer32', get: async () => fail() });
  agent.scalar(`${ROOT}.4.3`, { type: 'Integer32', get: () => 'seven' });
  agent.scalar(`${ROOT}.4.4`, { type: 'Integer32', range: [1, 5], get: () => 6 });
  agent.table(`${ROOT}.4.5`, { ...table, rows: fail });
  agent.table(`${ROOT}.4.6`, { ...table, rows: () => [{ id: 1, value: 1.5 }] });
  agent.subtree(`${ROOT}.4.7`, { get: fail, next: fail });
  let lastSignal;
  agent.scalar(`${ROOT}.4.8`, {
    type: 'Integer32',
    timeout: 1,
    get({ signal }) {
      lastSignal = signal;
      return new Promise(() => {});
    },
  });
  agent.scalar(`${ROOT}.4.9`, { type: 'Integer32', get: () => 0, test: fail, set: () => note('set') });
  agent.scalar(`${ROOT}.4.10`, { type: 'TruthValue', get: () => lastSignal?.aborted });
}
