import { execFile } from 'node:child_process';
import { chmodSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';
import { shellWord } from '../../../master/cli/shell-word.js';
import { SnmpType } from '../../../master/message/snmp-pdu.js';
import { installIp, installPeers } from '../../peers/install.js';
import { startProcess } from '../../peers/process.js';
import { communityFormat } from '../../support/memory-manager.js';
import { toWire } from '../../support/varbinds.js';

export const IS_ROOT = process.getuid() === 0;
export const NAME = 'in a namespace';

const SYS_NAME = '1.3.6.1.2.1.1.5.0';
const PACKAGE = fileURLToPath(new URL('../../..', import.meta.url));
const CLIENT = fileURLToPath(new URL('connected-client.js', import.meta.url));
const HOLD = ['sh', '-c', 'echo ready; exec sleep 300'];

/** Namespaces that last as long as the test. `unshare` is the command that makes them. */
async function createHost([unshare, ...args], kinds) {
  const { pid, home, stop } = await startProcess(unshare, [...args, ...HOLD], { ready: /^ready$/ });
  onTestFinished(() => stop());
  const enter = ['nsenter', `--target=${pid}`, '--preserve-credentials', ...kinds];
  const run = async (...words) => {
    const options = { env: { ...process.env, LC_ALL: 'C' } };
    return (await promisify(execFile)(enter[0], [...enter.slice(1), ...words], options)).stdout.trim();
  };
  /** One shell runs them all, since each start from a process as large as a test's is dear. */
  async function ip(...commands) {
    const lines = commands.map((command) => [...installIp(), ...command.split(' ')].map(shellWord).join(' '));
    await run('sh', '-ec', lines.join('\n'));
  }

  /** Resolves to sysName, asked for through a connected UDP socket. */
  async function ask(address, port = 161) {
    const { wrap, unwrap } = communityFormat('v2c', 'public');
    const request = wrap({ type: SnmpType.Get, requestId: 1, varbinds: [toWire([SYS_NAME, 'Null'])] });
    const reply = await run(process.execPath, CLIENT, address, String(port), request.toString('hex'));
    return String(unwrap(Buffer.from(reply, 'hex')).varbinds[0].value);
  }

  function snmpget(agent, oid = SYS_NAME) {
    const { programs, env } = installPeers();
    const variables = Object.entries({ ...env, MIBS: '', SNMPCONFPATH: home, SNMP_PERSISTENT_DIR: home });
    const flags = ['-v2c', '-cpublic', '-t1', '-r10', '-Oqva'];
    return run('env', ...variables.map((pair) => pair.join('=')), programs.snmpget, ...flags, agent, oid);
  }
  await ip('link set lo up');
  return { pid, home, enter, run, ip, ask, snmpget };
}

/**
 * Two hosts joined by a veth pair, and to nothing else. The agent's `eth0` has 192.0.2.1, 2001:db8::1 and fe80::1, and
 * the manager's `peer0` the same with 9. With `asUser`, the agent's root is only that of a user namespace.
 */
export async function createNetwork({ asUser = !IS_ROOT } = {}) {
  const user = asUser ? ['--user'] : [];
  const root = asUser ? ['--map-root-user'] : [];
  const agent = await createHost(['unshare', ...root, '--net', '--mount'], [...user, '--net', '--mount']);
  const manager = await createHost([...agent.enter, 'unshare', '--net'], [...user, '--net']);
  await agent.ip(`link add eth0 type veth peer name peer0 netns ${manager.pid}`);
  for (const [host, device, n] of [
    [agent, 'eth0', 1],
    [manager, 'peer0', 9],
  ]) {
    await host.ip(
      `link set ${device} addrgenmode none`,
      `link set ${device} up`,
      `address add 192.0.2.${n}/24 dev ${device}`,
      ...[`2001:db8::${n}`, `fe80::${n}`].map((address) => `address add ${address}/64 dev ${device} nodad`),
    );
  }

  // Wherever the checkout is, the user of `runAs` can reach it here.
  const installed = join(agent.home, 'opt', 'agentxd');
  mkdirSync(installed, { recursive: true });
  for (const folder of [agent.home, dirname(installed)]) chmodSync(folder, 0o755);
  await agent.run('mount', '--rbind', PACKAGE, installed);

  /** Runs the built master on the agent's host. `wrapper` is a command to run it under. */
  async function startMaster(settings, wrapper = []) {
    const file = join(agent.home, 'agentxd.yaml');
    const defaults = { communities: [{ name: 'public', read: 'all' }], system: { name: NAME } };
    writeFileSync(file, JSON.stringify({ ...defaults, ...settings }));
    const cli = [process.execPath, join(installed, 'dist/master/cli/main.js'), 'run', '--config', file];
    const master = await startProcess('nsenter', [...agent.enter.slice(1), ...wrapper, ...cli], {
      ready: '"msg":"ready"',
    });
    onTestFinished(() => master.stop());
    const warnings = () =>
      master
        .output()
        .split('\n')
        .filter((line) => line.includes('"level":"warn"'))
        .map((line) => JSON.parse(line).msg.replace(`${file}:1: `, ''));
    return { ...master, warnings };
  }

  /** The IPv4 addresses that have a UDP socket on the agent's host. */
  function boundUdp() {
    const table = readFileSync(`/proc/${agent.pid}/net/udp`, 'utf8');
    return [...table.matchAll(/^ *\d+: (\w{8}):/gm)].map(([, hex]) => addressIn(hex)).sort();
  }
  return { agent, manager, installed, startMaster, boundUdp };
}

/** The kernel prints the four bytes as one number of this machine's. */
function addressIn(hex) {
  return new Uint8Array(Uint32Array.of(Number.parseInt(hex, 16)).buffer).join('.');
}
