import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Conf } from './conf.js';

/** Debian's snmpd obeys hosts_access(5) and agentxd does not, so a rule that keeps hosts from snmpd is a fault. */
export async function checkHostsAccess(conf: Conf, folder: string): Promise<void> {
  for (const name of ['hosts.allow', 'hosts.deny']) {
    const file = join(folder, name);
    for (const { line, clients, options } of rulesForSnmpd(await readFile(file, 'latin1').catch(() => ''))) {
      const denies =
        /\b(deny|twist|aclexec)\b/i.test(options) || (name === 'hosts.deny' && !/\ballow\b/i.test(options));
      if (!denies && /^all$/i.test(clients)) return;
      if (!denies) continue;
      const fix = 'give each community a source or use a firewall, then add "ignoreHostsAccess yes" to snmpd.conf';
      return conf.fail(
        conf.place(`${file}:${line}`),
        `this keeps hosts from snmpd, and agentxd does not obey it; ${fix}`,
      );
    }
  }
}

function* rulesForSnmpd(text: string) {
  let line = 1;
  for (const rule of text.split(/(?<!\\)\n/)) {
    const [daemons = '', clients = '', ...options] = rule.replaceAll('\\\n', ' ').split(/:(?![^[]*\])/);
    if (!/^\s*#/.test(rule) && namesSnmpd(daemons)) yield { line, clients: clients.trim(), options: options.join(' ') };
    line += rule.split('\n').length;
  }
}

function namesSnmpd(daemons: string): boolean {
  // `A EXCEPT B EXCEPT C` is A without (B without C).
  return daemons
    .split(/\bEXCEPT\b/i)
    .reduceRight((isExcepted, list) => !isExcepted && /(^|[\s,])(all|snmpd)($|[\s,@])/i.test(list), false);
}
