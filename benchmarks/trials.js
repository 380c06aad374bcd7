// Measurements for which an agent is started anew in each round. Each resolves to its figures.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { createManager } from 'agentxd';
import { startAgentxd } from '../test/peers/agentxd.js';
import { startSnmpd } from '../test/peers/net-snmp.js';
import { freePort } from '../test/peers/process.js';
import { crowded, USER } from './agents.js';

const SETTLE_MS = 1000;

/** From the start of the process until a manager that keeps asking has its first answer. */
export const firstAnswer = (name) => async () => {
  const port = await freePort('udp');
  const manager = createManager({ address: `127.0.0.1:${port}`, community: 'public', timeout: 0.01, retries: 0 });
  const startedAt = performance.now();
  const starting = name === 'snmpd' ? startSnmpd({ port }) : startAgentxd({ users: [USER] }, { port });
  try {
    while (performance.now() - startedAt < 20_000) {
      if (await manager.get(['sysUpTime.0']).catch(() => sleep(2))) return { ms: performance.now() - startedAt };
    }
    throw new Error(`${name} does not answer`);
  } finally {
    manager.close();
    await (await starting).stop();
  }
};

export const idleMemory = (start) => async () => {
  const agent = await start();
  await sleep(SETTLE_MS);
  const [, kilobytes] = /VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${agent.pid}/status`, 'utf8'));
  await agent.stop();
  return { megabytes: kilobytes / 1024 };
};

export const joining = (sessions, regions) => async () => {
  const agent = await crowded(sessions, regions)();
  await agent.stop();
  return { each: (1000 * agent.joinMs) / (sessions * regions) };
};
