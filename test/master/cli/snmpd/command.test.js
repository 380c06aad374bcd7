import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, runAgentxd } from '../../../peers/agentxd.js';
import { netSnmp } from '../../../peers/net-snmp.js';
import { freePort, makeHome, removeHome, startProcess } from '../../../peers/process.js';
import { writeFiles } from '../../../support/folder.js';
import { eventually } from '../../plugins/plugin-host.js';

/** Keeps these tests from starting the host's subagents. */
const BARE = ['-I', 'system_mib'];

/** A folder that stands for /etc/snmp and /var/lib/snmp, with programs in place of the system's. */
async function machine({ onTestFinished }, files = {}) {
  const home = makeHome();
  onTestFinished(() => removeHome(home));
  writeFiles(home, {
    'snmpd.conf': 'rocommunity public 127.0.0.1\nsysLocation first\n',
    'bin/logger': `#!/bin/sh\nwhile read -r line; do echo "$4 $line" >> ${home}/syslog; done\n`,
    'bin/systemd-notify': `#!/bin/sh\necho "$PPID $NOTIFY_SOCKET $*" > ${home}/notified\n`,
    ...files,
  });
  for (const name of ['logger', 'systemd-notify']) chmodSync(join(home, 'bin', name), 0o755);
  const address = `127.0.0.1:${await freePort('udp')}`;
  const PATH = [join(home, 'bin'), process.env.PATH].join(delimiter);
  return {
    home,
    address,
    env: { PATH, SNMPCONFPATH: home, SNMP_PERSISTENT_DIR: join(home, 'var') },
    read: (name) => readFileSync(join(home, name), 'utf8'),
    get: async (oid) => (await netSnmp('snmpget', ['-v2c', '-cpublic', '-Oqv', address, oid])).stdout.trim(),
  };
}

test.concurrent('in the foreground it reads the default files, and tells systemd when it serves', async (context) => {
  const { home, address, env, read, get } = await machine(context, { 'snmpd.local.conf': 'sysLocation local\n' });
  const args = [CLI, 'snmpd', '-f', '-Lo', '-LFw', 'warnings', '-I', 'loadave', '--sysContact=Night shift', address];
  const agent = await startProcess(process.execPath, [...args, '--dlmod=x'], {
    home,
    env: { ...env, NOTIFY_SOCKET: '/run/elsewhere' },
    ready: '"msg":"ready"',
  });
  context.onTestFinished(() => agent.stop());
  await eventually(() => expect(read('notified')).toBe(`${agent.pid} /run/elsewhere --ready\n`));
  expect([await get('1.3.6.1.2.1.1.6.0'), await get('1.3.6.1.2.1.1.4.0')]).toEqual(['"local"', '"Night shift"']);
  expect(await get('1.3.6.1.4.1.2021.10.1.2.1')).toBe('"Load-1"');
  expect(await get('1.3.6.1.2.1.25.2.2.0')).toMatch(/^No Such Object/);
  await eventually(() => expect(read('warnings')).toContain('dlmod'));
  expect(read('warnings')).not.toContain('"level":"info"');
});

test.concurrent('without -f it returns once a daemon serves, whose process ID is in the file', async (context) => {
  const { home, address, env, read, get } = await machine(context);
  const start = () =>
    runAgentxd(['snmpd', '-C', '-c', 'snmpd.conf', '-p', 'pid', ...BARE, address], { cwd: home, env });
  expect(await start()).toEqual({ status: 0, stdout: '', stderr: '' });
  const pid = Number(read('pid'));
  try {
    expect(await get('1.3.6.1.2.1.1.6.0')).toBe('"first"');
    expect(await start()).toMatchObject({ status: 1, stderr: expect.stringMatching(/in use/) });
    expect(Number(read('pid'))).toBe(pid);
  } finally {
    process.kill(pid);
  }
  await eventually(() => expect(existsSync(join(home, 'pid'))).toBe(false));
  await eventually(() =>
    expect(read('syslog')).toMatch(/^daemon\.info ready \{.*\ndaemon\.info stopping on SIGTERM\n/m),
  );
});

test.concurrent.for([
  [['-Lf', 'no/such/log'], /^cannot open the log file: ENOENT.*no\/such\/log/],
  [['-p', 'no/such/pid'], /^agentxd snmpd: cannot write the file of -p: ENOENT/],
  [['-c', 'missing.conf'], /missing\.conf/],
])('%j is one line of error', async ([flags, message], context) => {
  const { home, address, env } = await machine(context);
  const { status, stderr } = await runAgentxd(['snmpd', '-f', ...flags, ...BARE, address], { cwd: home, env });
  expect([status, stderr.split('\n').length]).toEqual([1, 2]);
  expect(stderr).toMatch(message);
});
