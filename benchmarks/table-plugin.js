// The objects of test/peers/table-subagent.c, as a plugin's author would write them.
import { defineSubagent } from 'agentxd/sdk';

// As ROWS in agents.js, which a file that is copied into a plugin directory cannot import.
const ROWS = 10_000;

const rows = Array.from({ length: ROWS }, (_, offset) => {
  const row = offset + 1;
  return { row, number: row, label: `row-${row}`, count: row * 1000, wideCount: (BigInt(row) << 32n) + BigInt(row) };
});

export default defineSubagent({
  name: 'table',
  setup(agent) {
    agent.scalar('1.3.6.1.4.1.32473.1.1', { type: 'Integer32', get: () => 42 });
    agent.table('1.3.6.1.4.1.32473.1.2', {
      index: [{ name: 'row', type: 'Integer32' }],
      columns: {
        number: { id: 2, type: 'Integer32' },
        label: { id: 3, type: 'DisplayString' },
        count: { id: 4, type: 'Counter32' },
        wideCount: { id: 5, type: 'Counter64' },
      },
      rows: () => rows,
    });
  },
});
