import { expect, test } from 'vitest';
import { joinSubagent } from '../../../peers/sdk-subagent.js';
import { SHARED_TABLE } from '../subagent/registrations.js';

export function reconnectionClauses(host) {
  const everything = async () => ({
    objects: await host.snmp.bulkWalk('7'),
    inContext: await host.blue.bulkWalk(),
    capabilities: await host.capabilities(),
  });

  test.each(['SIGTERM', 'SIGKILL'])('regions, indexes and capabilities come back after %s', async (signal) => {
    // A value that a second run of `setup` would lose.
    expect(await host.snmp.set(['7.3.1.3.1', 'u', 33])).toBe('noError');
    const before = await everything();
    await host.restartMaster(signal);
    expect(await everything()).toEqual(before);

    // Its only column clashes with no region, so nothing but the restored index can keep this row from slot 1.
    const [table, declaration] = SHARED_TABLE;
    const row = { other: 0 };
    await joinSubagent(host.agentx, (agent) => {
      agent
        .sharedTable(table, { index: declaration.index, columns: { other: { id: 9, type: 'Gauge32' } } })
        .addRow(row);
    });
    expect(row.slot).toBe(2);
  });
}
