import { expect, test } from 'vitest';
import { nameIn } from '../peers/manager.js';
import { PATIENTLY } from '../peers/patience.js';
import { startExample, startProgram } from './example.js';

test('each process has its own row, which goes when the process does', async () => {
  const { address, snmp } = await startExample('shared-table');
  const program = await startProgram('shared-table/workers.mjs', { AGENTX_MASTER: address });
  const slots = [1, 2, 3];
  const pids = await Promise.all(slots.map(async (slot) => (await program.waitFor(`has row ${slot}`)).split(' ')[1]));
  const cells = slots.map((slot) => `5.1.1.2.${slot} = INTEGER: ${pids[slot - 1]}`);

  expect(new Set(pids).size).toBe(3);
  expect(await snmp.bulkWalk('5.1.1.2')).toEqual(cells);
  expect((await snmp.walk('5.1.1.3')).map(nameIn)).toEqual(['5.1.1.3.1', '5.1.1.3.2', '5.1.1.3.3']);

  process.kill(Number(pids[1]), 'SIGKILL');
  await expect.poll(() => snmp.walk('5.1.1.2'), PATIENTLY).toEqual([cells[0], cells[2]]);

  await program.stop();
  await expect.poll(() => snmp.walk('5'), PATIENTLY).toEqual([]);
});
