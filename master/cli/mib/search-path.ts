import { statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { OperatorError } from '../../operator-error.js';

const NET_SNMP_FOLDER = '/usr/share/snmp/mibs';

/** The folders that were given, then those of MIBDIRS, then those in which Net-SNMP keeps its modules. */
export function searchPath(given: readonly string[] = []): string[] {
  const folders = given.flatMap((list) => (statSync(list, { throwIfNoEntry: false }) ? [list] : list.split(delimiter)));
  const missing = folders.find((folder) => !statSync(folder, { throwIfNoEntry: false })?.isDirectory());
  if (missing !== undefined) throw new OperatorError(`${missing} is not a folder; give --path a folder of MIB files`);
  const fromEnvironment = (process.env.MIBDIRS ?? '').replace(/^[+-]/, '').split(delimiter).filter(Boolean);
  const usual = [
    join(homedir(), '.snmp/mibs'),
    NET_SNMP_FOLDER,
    join(NET_SNMP_FOLDER, 'iana'),
    join(NET_SNMP_FOLDER, 'ietf'),
  ];
  return [...folders, ...fromEnvironment, ...usual];
}
