// The objects of test/peers/table-subagent.c, as a plugin's author would write them.
import { defineSubagent } from 'agentxd/sdk';

function rowAt(_, offset) {
  const row = offset + 1;
  return { row, number: row, label: `row-${row}`, count: row * 1000, wideCount: (BigInt(row) << 32n) + BigInt(row) };
}

export default defineSubagent({
  name: 'table',
  setup(agent) {
    const { arc = 1, rows: length = 10_000 } = agent.options;
    const rows = Array.from({ length }, rowAt);
    let setting = 42;
    agent.scalar(`1.3.6.1.4.1.32473.${arc}.1`, {
      type: 'Integer32',
      get: () => setting,
      set(value) {
        setting = value;
      },
    });
    agent.table(`1.3.6.1.4.1.32473.${arc}.2`, {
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
