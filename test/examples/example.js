import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { startAgentxd } from '../peers/agentxd.js';
import { createManager } from '../peers/manager.js';
import { freePort, startProcess } from '../peers/process.js';

export const examplePath = (path) => fileURLToPath(new URL(`../../examples/${path}`, import.meta.url));

/** Runs a master with the example's agentxd.yaml until the test ends. Only the ports are changed. */
export async function startExample(name) {
  const { listen: _fixedPort, agentx = [], plugins = [], ...rest } = parse(readText(`${name}/agentxd.yaml`));
  const address = `tcp:127.0.0.1:${await freePort('tcp')}`;
  const master = await startAgentxd({
    ...rest,
    agentx: agentx.map((socket) => ({ ...socket, listen: address })),
    plugins: plugins.map(({ directory }) => ({ directory: examplePath(`${name}/${directory}`) })),
  });
  onTestFinished(() => master.stop());
  return { master, address, snmp: createManager({ port: master.port, root: '1.3.6.1.4.1.32473' }) };
}

/** Runs an example's program until the test ends. */
export async function startProgram(path, env, ready) {
  const program = await startProcess(process.execPath, [examplePath(path)], { env: { ...process.env, ...env }, ready });
  onTestFinished(() => program.stop());
  return program;
}

export function readText(path) {
  return readFileSync(examplePath(path), 'utf8');
}
