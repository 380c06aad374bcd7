import { afterAll } from 'vitest';
import { loadSnmpdConfig } from '../../master/config/snmpd/load.js';
import { createManager } from '../../master/index.js';
import { openMaster } from '../../master/master.js';
import { isolate, programPath } from '../peers/net-snmp.js';
import { freePort, makeHome, removeHome, startProcess } from '../peers/process.js';
import { recordingLog } from '../support/rig.js';

export const SYSTEM = '1.3.6.1.2.1.1';
export const OBJECTS = [1, 2, 4, 5, 6].map((n) => `${SYSTEM}.${n}.0`);

export const home = makeHome();
export const running = [];
afterAll(async () => {
  for (const agent of running) await agent.stop();
  removeHome(home);
});

export async function startSnmpdOn(file, port) {
  const args = ['-f', '-Le', '-r', '-I', '-smux', '-C', '-c', file, `udp:127.0.0.1:${port},udp6:[::1]:${port}`];
  const snmpd = await startProcess(programPath('snmpd'), args, { env: isolate(home), ready: /^NET-SNMP version \S+$/ });
  running.push(snmpd);
  return { ...snmpd, port };
}

export async function startOurs(file, options) {
  const port = await freePort('udp');
  const listen = [`udp:127.0.0.1:${port},udp6:[::1]:${port}`];
  const config = await loadSnmpdConfig({ files: [file], listen, without: ['interfaces', 'host', 'ip'], ...options });
  const master = await openMaster(config, recordingLog().log);
  running.push(master);
  await master.start();
  return Object.assign(master, { port, config });
}

/** Runs `ask` with a manager, and gives its result or the name of its failure. */
export async function asUser({ port }, options, ask) {
  const manager = createManager({ address: `127.0.0.1:${port}`, timeout: 20, retries: 0, ...options });
  const outcome = (asking) => asking.catch((error) => error.status ?? error.code);
  try {
    return await ask(manager, outcome);
  } finally {
    manager.close();
  }
}
