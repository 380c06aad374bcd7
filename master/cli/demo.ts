import { rmSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, readFile, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseConfig } from '../config/load.js';
import { refuseWorldWritable } from '../plugins/inputs.js';
import { PACKAGE_ROOT } from '../version.js';
import { numberFlag } from './number-flag.js';
import { serve } from './serve.js';
import { shellWord } from './shell-word.js';

const EXAMPLES = '1.3.6.1.4.1.32473';

export async function demo({ port }: { port: string }): Promise<void> {
  numberFlag('--port', port, 1, 65535);
  const address = `127.0.0.1:${port}`;
  const home = await mkdtemp(join(tmpdir(), 'agentxd-demo-'));
  const socket = join(home, 'agentx');
  try {
    const plugins = await examplePlugins(home);
    const settings = {
      listen: [`udp:${address}`],
      state: join(home, 'state'),
      agentx: [`unix:${socket}`],
      plugins: [{ directory: plugins }, { bundled: 'interfaces' }, { bundled: 'host' }, { bundled: 'ip' }],
      communities: [{ name: 'public', from: ['127.0.0.0/8'], read: 'all', write: 'all' }],
    };
    const config = await parseConfig(JSON.stringify(settings), 'demo');
    const listen = config.listen.map((entry) => ({ ...entry, origin: `agentxd demo --port ${port}` }));
    await serve({ ...config, listen }, { onReady: () => console.log(suggestions(address, plugins, home, socket)) });
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}

/** The examples where they are, or a private copy if the master would refuse them: after a clone under umask 000. */
async function examplePlugins(home: string): Promise<string> {
  const original = fileURLToPath(new URL('examples/plugins', PACKAGE_ROOT));
  try {
    await refuseWorldWritable(original);
    return original;
  } catch {
    const copy = join(home, 'plugins');
    await mkdir(copy, { mode: 0o700 });
    for (const entry of await readdir(original, { withFileTypes: true })) {
      if (entry.isFile())
        await writeFile(join(copy, entry.name), await readFile(join(original, entry.name)), { mode: 0o600 });
    }
    console.log(`${original} is world-writable, so a copy of it is served.`);
    return copy;
  }
}

function suggestions(address: string, plugins: string, home: string, socket: string): string {
  const self = `node ${shellWord(fileURLToPath(new URL('main.js', import.meta.url)))}`;
  const target = `-v2c -c public ${address}`;
  return `
agentxd is serving on udp:${address}. Try these in another terminal (Debian packages: snmp, snmpd):

  # The example plugins: one in a worker thread, one in a process
  snmpwalk ${target} ${EXAMPLES}

  # One set across both: all of it happens, or none
  snmpset ${target} ${EXAMPLES}.1.1.0 i 8 ${EXAMPLES}.2.1.0 i 19

  # This host's interfaces, from a bundled subagent
  snmpwalk ${target} 1.3.6.1.2.1.2.2.1.2

  # The sessions, from AGENTX-MIB
  snmpwalk ${target} 1.3.6.1.2.1.74.1.3.2.1.3

  # Who serves an OID, and how fast; "status" and "top" take the same --state
  ${self} explain ${EXAMPLES}.1.1.0 --state ${shellWord(join(home, 'state'))}

  # Any AgentX subagent can join. Here Net-SNMP's snmpd serves its version for a moment.
  PATH=$PATH:/usr/sbin SNMP_PERSISTENT_DIR=${shellWord(home)} MIBS= snmpd -f -r -C -X -Ln -I versioninfo -x ${shellWord(socket)} &
  sleep 2; snmpwalk ${target} 1.3.6.1.4.1.2021.100.2; kill $!

Edit a file in ${plugins}, and the change is served as you save it. Ctrl-C stops the agent.
`;
}
