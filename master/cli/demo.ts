import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseConfig } from '../config/load.js';
import { OperatorError } from '../operator-error.js';
import { PACKAGE_ROOT } from '../version.js';
import { serve } from './serve.js';

const EXAMPLES = '1.3.6.1.4.1.32473';

export async function demo({ port }: { port: string }): Promise<void> {
  if (!/^\d+$/.test(port) || Number(port) < 1 || Number(port) > 65535) {
    throw new OperatorError(`--port cannot be ${JSON.stringify(port)}; write a number from 1 to 65535`);
  }
  const address = `127.0.0.1:${port}`;
  const plugins = fileURLToPath(new URL('examples/plugins', PACKAGE_ROOT));
  const home = await mkdtemp(join(tmpdir(), 'agentxd-demo-'));
  const socket = join(home, 'agentx');
  try {
    const settings = {
      listen: [`udp:${address}`],
      agentx: [`unix:${socket}`],
      plugins: [{ directory: plugins }],
      communities: [{ name: 'public', from: ['127.0.0.0/8'], read: 'all', write: 'all' }],
    };
    const config = await parseConfig(JSON.stringify(settings), 'demo');
    const listen = config.listen.map((entry) => ({ ...entry, origin: `agentxd demo --port ${port}` }));
    await serve({ ...config, listen }, () => console.log(suggestions(address, plugins, socket)));
  } finally {
    await rm(home, { recursive: true, force: true });
  }
}

function suggestions(address: string, plugins: string, socket: string): string {
  const target = `-v2c -c public ${address}`;
  return `
agentxd is serving on udp:${address}. Try these in another terminal (Debian has the tools in "snmp"):

  # The example plugins: one in a worker thread, one in a process
  snmpwalk ${target} ${EXAMPLES}

  # One set across both: all of it happens, or none
  snmpset ${target} ${EXAMPLES}.1.1.0 i 8 ${EXAMPLES}.2.1.0 i 19

  # The sessions, from AGENTX-MIB
  snmpwalk ${target} 1.3.6.1.2.1.74.1.3.2.1.3

  # Any AgentX subagent can join. Here Net-SNMP's snmpd serves the interfaces:
  snmpd -f -C -X -I ifTable,ifXTable,interfaces -x ${socket} &
  snmpwalk ${target} 1.3.6.1.2.1.2.2.1.2

Edit a file in ${plugins}, and the change is served as you save it. Ctrl-C stops the agent.
`;
}
