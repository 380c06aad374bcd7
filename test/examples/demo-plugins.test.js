import { testSubagent } from 'agentxd/sdk/testing';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import queues from '../../examples/plugins/queues.js';
import thermostat from '../../examples/plugins/thermostat.mjs';

let agent;
afterEach(async () => {
  await agent.close();
  vi.useRealTimers();
});

describe('queues', () => {
  const WORKERS = '1.3.6.1.4.1.32473.1.1.0';
  const cell = (column, queue) =>
    `1.3.6.1.4.1.32473.1.2.1.${column}.${[queue.length, ...Buffer.from(queue)].join('.')}`;

  beforeEach(async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    agent = await testSubagent(queues);
  });

  test('serves its workers and both queues', async () => {
    expect(Object.entries(await agent.walk())).toEqual([
      [WORKERS, 4],
      [cell(2, 'mail'), 0],
      [cell(2, 'billing'), 0],
      [cell(3, 'mail'), 0n],
      [cell(3, 'billing'), 2n ** 40n],
      [cell(4, 'mail'), false],
      [cell(4, 'billing'), false],
    ]);
    expect((await agent.checkConformance()).instances).toBe(7);
  });

  test('sends what its workers manage, and nothing from a paused queue', async () => {
    await agent.set({ [WORKERS]: 2, [cell(4, 'billing')]: true });
    vi.advanceTimersByTime(2000);
    expect(await agent.walk()).toMatchObject({
      [cell(2, 'mail')]: 2,
      [cell(3, 'mail')]: 4n,
      [cell(2, 'billing')]: 6,
      [cell(3, 'billing')]: 2n ** 40n,
    });
  });

  test.each([0, 65])('refuses %i workers', async (count) => {
    await expect(agent.set({ [WORKERS]: count })).rejects.toMatchObject({ status: 'wrongValue', blame: WORKERS });
  });

  test('takes a set back when another subagent fails', async () => {
    await agent.set({ [WORKERS]: 8, [cell(4, 'mail')]: true }, { rollBack: true });
    expect(await agent.walk()).toMatchObject({ [WORKERS]: 4, [cell(4, 'mail')]: false });
  });

  test('leaves no timer behind', async () => {
    await agent.close();
    expect(vi.getTimerCount()).toBe(0);
  });
});

describe('thermostat', () => {
  const [TARGET, MODE, ROOM] = [1, 2, 3].map((object) => `1.3.6.1.4.1.32473.2.${object}.0`);

  beforeEach(async () => {
    agent = await testSubagent(thermostat, { options: { room: 'Attic' } });
  });

  test('serves its settings, and the room from its options', async () => {
    expect(await agent.walk()).toEqual({ [TARGET]: 21, [MODE]: 'auto', [ROOM]: 'Attic' });
    expect((await agent.checkConformance()).instances).toBe(3);
  });

  test('takes a target only while it is on', async () => {
    await agent.set({ [TARGET]: 19 });
    await agent.set({ [MODE]: 'off' });
    await expect(agent.set({ [TARGET]: 25 })).rejects.toMatchObject({ status: 'inconsistentValue', blame: TARGET });
    expect(await agent.get(TARGET)).toBe(19);
  });
});
