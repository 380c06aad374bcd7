// Ways to serve the benchmark's objects. Each resolves to `{ port, pid, output, stop }`.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { startAgentxd } from '../test/peers/agentxd.js';
import { startSnmpd, startTableSubagent } from '../test/peers/net-snmp.js';
import { freePort, startProcess } from '../test/peers/process.js';

export const ROWS = 10_000;

export const USER = {
  name: 'bench',
  auth: { protocol: 'sha256', password: 'bench-authentication' },
  priv: { protocol: 'aes128', password: 'bench-privacy' },
  read: 'all',
};

const SNMPD_CONF = `createUser ${USER.name} SHA-256 ${USER.auth.password} AES ${USER.priv.password}
rouser ${USER.name} priv`;

const own = (name) => new URL(`agents/${name}`, import.meta.url);
const startScript = (name, ...args) =>
  startProcess(process.execPath, [fileURLToPath(own(name)), ...args.map(String)], { ready: /^ready/ });
const arcsUpTo = (count) => Array.from({ length: count }, (_, i) => i + 1);

export const snmpd = (subagents) => async () => withSubagents(await startSnmpd({ conf: SNMPD_CONF }), subagents);

/** With users, a state folder and the metrics endpoint, as in production. */
async function startMaster(config, options) {
  return startAgentxd({ users: [USER], metrics: await freePort('tcp'), ...config }, options);
}

export const agentxd = (subagents) => async () => withSubagents(await startMaster({ plugins: [] }), subagents);

export function plugins(isolation, { count = 1, rows = ROWS } = {}) {
  const files = arcsUpTo(count).flatMap((arc) => [
    [`table${arc}.mjs`, readFileSync(own('table-plugin.js'), 'utf8')],
    [`table${arc}.yaml`, JSON.stringify({ isolation, options: { arc, rows } })],
  ]);
  return () => startMaster({}, { plugins: Object.fromEntries(files) });
}

export const application = (transport) => async () => {
  const address = transport === 'tcp' ? `tcp:127.0.0.1:${await freePort('tcp')}` : undefined;
  const master = await startMaster({ plugins: [], ...(address && { agentx: address }) });
  return together(master, await startScript('application.js', address ?? master.agentx));
};

/** A worker plugin among other sessions. `joinMs` is how long those took to register. */
export const crowded = (sessions, regions) => async () => {
  const master = await plugins('worker', { rows: 1 })();
  const crowd = await startScript('crowd.js', master.agentx, sessions, regions);
  return { ...together(master, crowd), joinMs: Number(/after (\S+) ms/.exec(crowd.output())[1]) };
};

export const embedded = () => onPort('embedded.js');
export const npmAgent = () => onPort('npm-agent.js', ROWS);
export const relay = (hops) => () => onPort('relay.js', hops);

async function onPort(script, ...args) {
  const port = await freePort('udp');
  return { ...(await startScript(script, port, ...args)), port };
}

async function withSubagents(master, count) {
  const start = (arc) => startTableSubagent({ agentx: master.agentx, arc, rows: ROWS });
  return together(master, ...(await Promise.all(arcsUpTo(count).map(start))));
}

function together(master, ...others) {
  const all = [...others, master];
  return {
    ...master,
    output: () => all.map((each) => each.output()).join(''),
    async stop() {
      for (const each of all) await each.stop();
    },
  };
}
