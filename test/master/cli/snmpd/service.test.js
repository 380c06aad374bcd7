import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startProcess } from '../../../peers/process.js';
import { writeFiles } from '../../../support/folder.js';
import { createNetwork, IS_ROOT } from '../../transport/namespaces.js';

test("with the flags of Debian's unit it takes port 161, and runs scripts in the user's groups", async () => {
  const { agent, manager, installed } = await createNetwork();
  writeFiles(agent.home, {
    passwd: 'root:x:0:0::/root:/bin/sh\nDebian-snmp:x:107:113::/var/lib/snmp:/bin/false\n',
    group: 'root:x:0:\nDebian-snmp:x:113:\ndocker:x:998:Debian-snmp\n',
    'snmpd.conf': 'agentaddress 192.0.2.1\nrocommunity public\nextend g /usr/bin/id -Gn\n',
  });
  for (const name of ['passwd', 'group']) {
    chmodSync(join(agent.home, name), 0o644);
    await agent.run('mount', '--bind', join(agent.home, name), `/etc/${name}`);
  }
  const flags = '-LOi -u Debian-snmp -g Debian-snmp -I -smux,mteTrigger,mteTriggerConf -f'.split(' ');
  const words = [...agent.enter.slice(1), process.execPath, join(installed, 'dist/master/cli/main.js'), 'snmpd'];
  const starting = startProcess('nsenter', [...words, ...flags], {
    env: { ...process.env, SNMPCONFPATH: agent.home, SNMP_PERSISTENT_DIR: join(agent.home, 'var') },
    ready: '"msg":"ready"',
  });
  // Only root has another user to become.
  if (!IS_ROOT) return expect(starting).rejects.toThrow('Debian-snmp');
  const master = await starting;
  onTestFinished(() => master.stop());

  expect(readFileSync(`/proc/${master.pid}/status`, 'utf8')).toMatch(/^Uid:\t107\t107\t107\t107$/m);
  expect(await manager.snmpget('192.0.2.1', '1.3.6.1.4.1.8072.1.3.2.3.1.1.1.103')).toBe('"Debian-snmp docker"');
  expect(master.output()).not.toMatch(/"level":"(warn|error)"/);
});
