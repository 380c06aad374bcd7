// Ways to serve the benchmark's objects. Each starts a master and resolves to `{ port, output, stop }`.
import { readFileSync } from 'node:fs';
import { startAgentxd } from '../test/peers/agentxd.js';
import { startSnmpd, startTableSubagent } from '../test/peers/net-snmp.js';

export const ROWS = 10_000;

export const USER = {
  name: 'bench',
  auth: { protocol: 'sha256', password: 'bench-authentication' },
  priv: { protocol: 'aes128', password: 'bench-privacy' },
  read: 'all',
};

const AGENTXD_CONFIG = { users: [USER] };
const SNMPD_CONF = `createUser ${USER.name} SHA-256 ${USER.auth.password} AES ${USER.priv.password}
rouser ${USER.name} priv`;

export const snmpdAlone = () => startSnmpd({ conf: SNMPD_CONF });
export const snmpdWithSubagent = async () => withSubagent(await snmpdAlone());

export const agentxdAlone = () => startAgentxd(AGENTXD_CONFIG);
export const agentxdWithSubagent = async () => withSubagent(await agentxdAlone());
export const agentxdWithWorker = () => withPlugin('worker');
export const agentxdWithProcess = () => withPlugin('process');

function withPlugin(isolation) {
  const plugin = readFileSync(new URL('table-plugin.js', import.meta.url), 'utf8');
  return startAgentxd(AGENTXD_CONFIG, { plugins: { 'table.mjs': plugin, 'table.yaml': `isolation: ${isolation}\n` } });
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
