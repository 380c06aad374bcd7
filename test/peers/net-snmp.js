import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installPeers } from './install.js';
import { freePort, makeHome, removeHome, startProcess } from './process.js';

/** Values that make a set of the table subagent's scalar fail, by phase. They repeat table-subagent.c. */
export const FAILS_TEST = 1001;
export const FAILS_COMMIT = 1002;

// A subagent prints a longer line with the same beginning when it connects, which is before it registers.
const SNMPD_READY = /^NET-SNMP version \S+$/;

/**
 * Runs one of Net-SNMP's tools to its end, under the command `wrapper` if there is one. An exit status other than 0 is
 * a result, not an error.
 */
export async function netSnmp(tool, args, wrapper = []) {
  const [program, ...words] = [...wrapper, programPath(tool), ...args.map(String)];
  const home = makeHome();
  const options = { cwd: home, env: isolate(home), maxBuffer: 256 * 2 ** 20, timeout: 120_000 };
  try {
    return await new Promise((resolve, reject) => {
      execFile(program, words, options, (error, stdout, stderr) => {
        if (error && typeof error.code !== 'number') reject(error);
        else resolve({ status: error?.code ?? 0, stdout, stderr });
      });
    });
  } finally {
    removeHome(home);
  }
}

/** snmpd as an AgentX master, with the read-write community `public`. `conf` is more text for snmpd.conf. */
export async function startSnmpd({ port, agentx, conf = '' } = {}) {
  const udpPort = port ?? (await freePort('udp'));
  const home = makeHome();
  const socket = agentx ?? join(home, 'agentx');
  // SMUX would listen on TCP port 199 of every interface.
  const snmpd = await launchSnmpd(
    home,
    ['-I', '-smux'],
    [
      `agentaddress udp:127.0.0.1:${udpPort}`,
      'rwcommunity public 127.0.0.1',
      'master agentx',
      `agentXSocket ${socket}`,
      // Otherwise it logs a line for each request.
      'dontLogTCPWrappersConnects yes',
      conf,
    ],
  );
  return { ...snmpd, port: udpPort, agentx: socket };
}

/** `snmpd -X`, with only the named `modules` (as for its `-I`), or else with all of them. */
export function startSnmpdSubagent({ agentx, conf = '', modules = [] }) {
  const selection = modules.length > 0 ? modules.join(',') : '-smux';
  return launchSnmpd(makeHome(), ['-X', '-I', selection], [`agentXSocket ${agentx}`, 'agentXPingInterval 1', conf]);
}

/** table-subagent.c. Resolves when it has tried to register; without a master it goes on trying. */
export function startTableSubagent({ agentx, arc = 1, rows = 10 }) {
  const program = programPath('table-subagent');
  const home = makeHome();
  return startProcess(program, [agentx, String(arc), String(rows)], { home, env: isolate(home), ready: /^ready$/ });
}

function launchSnmpd(home, args, lines) {
  const path = join(home, 'peer.conf');
  writeFileSync(path, `${lines.join('\n')}\n`);
  const options = { home, env: isolate(home), ready: SNMPD_READY };
  return startProcess(programPath('snmpd'), ['-f', '-Le', '-r', '-C', '-c', path, ...args], options);
}

export function programPath(name) {
  const { programs } = installPeers();
  if (!programs[name]) throw new Error(`${name} is not a peer; choose from ${Object.keys(programs).join(', ')}.`);
  return programs[name];
}

/** An environment in which Net-SNMP reads no MIBs and no configuration, and writes only below `home`. */
export function isolate(home) {
  const persistent = join(home, 'persistent');
  // Net-SNMP would create this folder itself, and say so on stderr.
  mkdirSync(join(persistent, 'cert_indexes'), { recursive: true });
  return {
    ...installPeers().env,
    PATH: process.env.PATH,
    HOME: home,
    LC_ALL: 'C',
    MIBS: '',
    MIBDIRS: persistent,
    SNMPCONFPATH: persistent,
    SNMP_PERSISTENT_DIR: persistent,
  };
}
