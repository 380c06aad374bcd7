// Ways to serve the benchmark's objects. Each starts a master and resolves to `{ port, output, stop }`.
import { readFileSync } from 'node:fs';
import { startAgentxd } from '../test/peers/agentxd.js';
import { startSnmpd, startTableSubagent } from '../test/peers/net-snmp.js';

export const ROWS = 10_000;

export const snmpdAlone = () => startSnmpd();
export const snmpdWithSubagent = async () => withSubagent(await startSnmpd());

export const agentxdAlone = () => startAgentxd();
export const agentxdWithSubagent = async () => withSubagent(await startAgentxd());
export const agentxdWithWorker = () => withPlugin('worker');
export const agentxdWithProcess = () => withPlugin('process');

function withPlugin(isolation) {
  const plugin = readFileSync(new URL('table-plugin.js', import.meta.url), 'utf8');
  return startAgentxd({}, { plugins: { 'table.mjs': plugin, 'table.yaml': `isolation: ${isolation}\n` } });
}

async function withSubagent(master) {
  const subagent = await startTableSubagent({ agentx: master.agentx, arc: 1, rows: ROWS });
  return {
    port: master.port,
    output: () => master.output() + subagent.output(),
    async stop() {
      await subagent.stop();
      await master.stop();
    },
  };
}
