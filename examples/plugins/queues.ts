// A scalar and a table, both writable. With no settings file beside it, it runs in a worker thread.
import { defineSubagent } from 'agentxd/sdk';

export default defineSubagent({
  name: 'queues',
  setup(agent) {
    let workers = 4;
    const queues = [
      { queue: 'mail', depth: 0, sent: 0n, paused: false },
      { queue: 'billing', depth: 0, sent: 2n ** 40n, paused: false },
    ];

    agent.scalar('1.3.6.1.4.1.32473.1.1', {
      type: 'Integer32',
      range: [1, 64],
      get: () => workers,
      set: (count) => {
        workers = count;
      },
    });

    agent.table('1.3.6.1.4.1.32473.1.2', {
      index: [{ name: 'queue', type: 'DisplayString' }],
      columns: {
        depth: { id: 2, type: 'Gauge32' },
        sent: { id: 3, type: 'Counter64' },
        paused: { id: 4, type: 'TruthValue', writable: true },
      },
      rows: () => queues,
      set: (row, changes) => Object.assign(row, changes),
    });

    // Stands in for a broker: three messages arrive each second, and each worker sends one.
    const traffic = setInterval(() => {
      for (const row of queues) {
        const sent = row.paused ? 0 : Math.min(row.depth + 3, workers);
        row.depth += 3 - sent;
        row.sent += BigInt(sent);
      }
    }, 1000);
    return () => clearInterval(traffic);
  },
});
