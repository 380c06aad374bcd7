import { expect, test } from 'vitest';
import { NO_SUCH_OBJECT } from '../../../peers/manager.js';
import { PATIENTLY } from '../../../peers/patience.js';
import { joinSubagent } from '../../../peers/sdk-subagent.js';
import { SHARED_TABLE } from '../subagent/registrations.js';
import { ROOT } from '../subagent/root.js';

export function registrationClauses(host) {
  test('each context has its own objects, and callbacks are told which', async () => {
    expect(await host.blue.set(['7.6.0', 'i', 3])).toBe('noError');
    expect(await host.blue.walk()).toEqual(['7.1.0 = STRING: "in <blue>"', '7.6.0 = INTEGER: 3']);
    expect(await host.snmp.get('7.1.0', '7.6.0')).toEqual(['STRING: "in <>"', NO_SUCH_OBJECT]);
  });

  test('the lowest priority number serves an object, for as long as it is there', async () => {
    const joinAt = (priority) =>
      joinSubagent(host.agentx, (agent) => {
        agent.scalar(`${ROOT}.7.2`, { priority, type: 'DisplayString', get: () => `at ${priority}` });
      });
    await joinAt(101);
    expect(await host.snmp.get('7.2.0')).toEqual(['STRING: "contract"']);
    const winner = await joinAt(99);
    expect(await host.snmp.get('7.2.0')).toEqual(['STRING: "at 99"']);
    await winner.close();
    expect(await host.snmp.get('7.2.0')).toEqual(['STRING: "contract"']);
  });

  test('capabilities appear in sysORTable', async () => {
    expect(await host.capabilities()).toEqual(['7 The contract']);
  });

  test('two subagents each read and write their own row of a shared table', async () => {
    const row = { owner: 'neighbour', load: 2 };
    const neighbour = await joinSubagent(host.agentx, (agent) => void agent.sharedTable(...SHARED_TABLE).addRow(row));
    expect(await host.snmp.set(['7.3.1.3.1', 'u', 10], ['7.3.1.3.2', 'u', 20])).toBe('noError');
    const cells = [
      '7.3.1.2.1 = STRING: "contract"',
      '7.3.1.2.2 = STRING: "neighbour"',
      '7.3.1.3.1 = Gauge32: 10',
      '7.3.1.3.2 = Gauge32: 20',
    ];
    expect(await host.snmp.walk('7.3')).toEqual(cells);
    expect(await host.snmp.bulkWalk('7.3')).toEqual(cells);
    expect(row).toEqual({ slot: 2, owner: 'neighbour', load: 20 });
    await neighbour.close();
    expect(await host.snmp.walk('7.3')).toEqual([cells[0], cells[2]]);
  });

  test('an object, a row and capabilities can be added and disposed at run time, again and again', async () => {
    const extras = async () => [...(await host.snmp.get('7.5.0', '7.3.1.2.50')), ...(await host.capabilities())];
    const without = await extras();
    for (let round = 0; round < 2; round++) {
      expect(await host.snmp.set(['7.4.0', 'i', 1])).toBe('noError');
      await expect
        .poll(extras, PATIENTLY)
        .toEqual(['STRING: "extra"', 'STRING: "extra"', '7 The contract', '7.5 The extras']);
      expect(await host.snmp.set(['7.4.0', 'i', 2])).toBe('noError');
      await expect.poll(extras, PATIENTLY).toEqual(without);
    }
  });
}
