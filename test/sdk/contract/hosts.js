import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startAgentxd } from '../../peers/agentxd.js';
import { startSnmpd } from '../../peers/net-snmp.js';
import { freePort, makeHome, removeHome, startProcess } from '../../peers/process.js';

// Each host runs the subagent, and resolves to the master's `port` and `agentx` address, the process that has the
// subagent's log as `logger`, and `stop`. The community `blue` reaches the context of that name.

const pathOf = (file) => fileURLToPath(new URL(file, import.meta.url));

// DateAndTime is served in the local zone.
const env = { ...process.env, TZ: 'UTC' };

const communities = [
  { name: 'public', read: 'all', write: 'all' },
  { name: 'blue', read: 'all', write: 'all', context: 'blue' },
];

const SNMPD_BLUE = `
com2sec -Cn blue blueUser 127.0.0.1 blue
group blueGroup v2c blueUser
view everything included .1
access blueGroup blue any noauth exact everything everything none`;

const agentxd = ({ port, agentx }) => startAgentxd({ communities, agentx: [agentx] }, { port });
const snmpd = ({ port, agentx }) => startSnmpd({ port, agentx, conf: SNMPD_BLUE });

async function asPlugin(isolation) {
  const plugins = {
    'contract.mjs': `export { default } from ${JSON.stringify(pathOf('subagent/index.js'))};`,
    'contract.yaml': `isolation: ${isolation}`,
  };
  const master = await startAgentxd({ communities }, { plugins, env });
  return { port: master.port, agentx: `unix:${master.agentx}`, logger: master, stop: master.stop };
}

async function withConnect(startMaster, transport) {
  const home = makeHome();
  const agentx = transport === 'tcp' ? `tcp:127.0.0.1:${await freePort('tcp')}` : `unix:${join(home, 'agentx')}`;
  const addresses = { port: await freePort('udp'), agentx };
  let master = await startMaster(addresses);
  const application = await startProcess(process.execPath, [pathOf('application.js'), agentx], {
    env,
    ready: 'state open',
  });
  return {
    ...addresses,
    logger: application,
    async restartMaster(signal) {
      const from = application.output().length;
      await master.stop(signal);
      await application.waitFor('state connecting', { from });
      master = await startMaster(addresses);
      await application.waitFor('state open', { from });
    },
    async stop() {
      await application.stop();
      await master.stop();
      removeHome(home);
    },
  };
}

export const HOSTS = {
  'a worker plugin': { start: () => asPlugin('worker') },
  'a process plugin': { start: () => asPlugin('process') },
  'connect on a Unix socket': { connects: true, start: () => withConnect(agentxd, 'unix') },
  'connect on TCP': { connects: true, start: () => withConnect(agentxd, 'tcp') },
  'connect under snmpd': { connects: true, start: () => withConnect(snmpd, 'unix') },
};
