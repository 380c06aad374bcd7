// agentxd and snmpd side by side, on the agent's host of `createNetwork`.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { installIp } from '../peers/install.js';
import { isolate, programPath } from '../peers/net-snmp.js';
import { startProcess } from '../peers/process.js';

export const [OURS, THEIRS] = [161, 162];

/** Runs a program until the test ends. */
export async function startInside({ agent }, command, options) {
  const started = await startProcess('nsenter', [...agent.enter.slice(1), ...command], options);
  onTestFinished(() => started.stop());
}

export function startOurs(network, settings) {
  // The peers' copy of `ip` may need its own libraries.
  const bin = join(network.agent.home, 'bin');
  mkdirSync(bin);
  const quoted = installIp().map((word) => `'${word}'`);
  writeFileSync(join(bin, 'ip'), `#!/bin/sh\nexec ${quoted.join(' ')} "$@"\n`, { mode: 0o755 });
  const wrapper = ['env', `PATH=${bin}:${process.env.PATH}`];
  return network.startMaster({ listen: [`udp:127.0.0.1:${OURS}`], ...settings }, wrapper);
}

export function startTheirs(network) {
  const { home } = network.agent;
  const conf = join(home, 'snmpd.conf');
  writeFileSync(conf, 'rocommunity public\ndontLogTCPWrappersConnects yes\n');
  const flags = ['-f', '-Le', '-r', '-C', '-c', conf, '-I', '-smux', `udp:127.0.0.1:${THEIRS}`];
  return startInside(network, [programPath('snmpd'), ...flags], { env: isolate(home), ready: /^NET-SNMP version/ });
}

/** Resolves to what one of Net-SNMP's tools prints. */
export function runTool({ agent }, name, ...words) {
  const env = Object.entries(isolate(agent.home)).map((pair) => pair.join('='));
  return agent.run('env', ...env, programPath(name), '-v2c', '-cpublic', '-t10', ...words);
}
