import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

/** The files that snmpd reads unless it is given -C, whether they exist or not. */
export function defaultFiles(name: string): string[] {
  const folders = process.env.SNMPCONFPATH?.split(delimiter).filter(Boolean) ?? [
    '/etc/snmp',
    '/usr/share/snmp',
    '/usr/local/etc/snmp',
    '/usr/local/share/snmp',
    ...ownFolder(),
  ];
  const files = ['snmp.conf', `${name}.conf`, `${name}.local.conf`];
  return folders.flatMap((folder) => files.map((file) => join(folder, file)));
}

export function defaultPersistentDir(): string {
  return process.env.SNMP_PERSISTENT_DIR || '/var/lib/snmp';
}

/** A container's user may have neither $HOME nor an entry in /etc/passwd. */
function ownFolder(): string[] {
  try {
    return [join(homedir(), '.snmp')];
  } catch {
    return [];
  }
}
