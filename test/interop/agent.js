import { fileURLToPath } from 'node:url';
import { startAgentxd } from '../peers/agentxd.js';
import { createManager, nameIn, valueIn } from '../peers/manager.js';
import { freePort } from '../peers/process.js';

export const ROOT = '1.3.6.1.4.1.32473';

/** Who serves which arc below the root. The last two are for the tests to start. */
export const [WORKER, PROCESS, C, NPM] = [10, 11, 12, 13];

export const SESSION_ENTRY = '.1.3.6.1.2.1.74.1.3.2.1';

/** The built master with extremes-plugin.js in both isolations, and AgentX on a Unix socket and on `tcpPort`. */
export async function startAgent(config = {}) {
  const source = `export { default } from ${JSON.stringify(fileURLToPath(new URL('extremes-plugin.js', import.meta.url)))};`;
  const plugins = {
    'in-worker.mjs': source,
    'in-worker.yaml': `options: { root: ${ROOT}.${WORKER} }`,
    'in-process.mjs': source,
    'in-process.yaml': `{ isolation: process, options: { root: ${ROOT}.${PROCESS} } }`,
  };
  const tcpPort = await freePort('tcp');
  // A relative path starts at the configuration's folder, which is where `startAgentxd` expects the socket.
  const master = await startAgentxd({ agentx: ['unix:agentx', `tcp:127.0.0.1:${tcpPort}`], ...config }, { plugins });
  const snmp = createManager({ port: master.port, root: ROOT });
  return {
    ...master,
    tcpPort,
    snmp,
    v1: createManager({ port: master.port, root: ROOT, version: '1' }),

    /** The indexes, in AGENTX-MIB, of the sessions with this description. */
    async sessions(description) {
      const lines = await snmp.bulkWalk(`${SESSION_ENTRY}.3`);
      const matching = lines.filter((line) => valueIn(line) === `STRING: "${description}"`);
      return matching.map((line) => nameIn(line).slice(`${SESSION_ENTRY}.3.`.length));
    },
  };
}
