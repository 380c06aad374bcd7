import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installKeepalived } from './install.js';
import { isolate } from './net-snmp.js';
import { makeHome, startProcess } from './process.js';

// On import, so that a first download counts against no test's timeout.
const { program, env } = installKeepalived();

/** keepalived's VRRP as a subagent, on a host of `createNetwork`. `conf` is the text of keepalived.conf. */
export function startKeepalived({ host, agentx, conf }) {
  const home = makeHome();
  const file = join(home, 'keepalived.conf');
  writeFileSync(file, conf, { mode: 0o600 });
  const flags = ['--dont-fork', '--dont-respawn', '--vrrp', '--log-console', '--no-syslog', '--snmp'];
  const paths = ['-f', file, '-A', `unix:${agentx}`, '-p', join(home, 'parent.pid'), '-r', join(home, 'vrrp.pid')];
  const [nsenter, ...enter] = host.enter;
  return startProcess(nsenter, [...enter, program, ...flags, ...paths], {
    home,
    env: { ...isolate(home), ...env },
    ready: 'Startup complete',
  });
}
