import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isolate, programPath } from './net-snmp.js';
import { freePort, makeHome, startProcess } from './process.js';

/**
 * snmptrapd on loopback, which takes any community and the users that `conf` creates. Each notification is a line:
 * `v1|SECURITY|ENTERPRISE|GENERIC|SPECIFIC|AGENT|VARBINDS` or `v2|SECURITY|VARBINDS`, with `|` between varbinds too.
 */
export async function startSnmptrapd({ port, transport = 'udp', conf = '' } = {}) {
  const chosen = port ?? (await freePort(transport));
  const home = makeHome();
  const path = join(home, 'peer.conf');
  const lines = ['disableAuthorization yes', 'format1 v1|%P|%N|%w|%q|%a|%V|%v\\n', 'format2 v2|%P|%V|%v\\n', conf];
  writeFileSync(path, `${lines.join('\n')}\n`);
  const to = `${transport}:127.0.0.1:${chosen}`;
  const receiver = await startProcess(programPath('snmptrapd'), ['-f', '-Le', '-n', '-Ont', '-C', '-c', path, to], {
    home,
    env: isolate(home),
    ready: /^NET-SNMP version \S+/,
  });
  const notifications = () => receiver.output().match(/^v[12]\|.*$/gm) ?? [];
  return { ...receiver, port: chosen, to, notifications };
}
