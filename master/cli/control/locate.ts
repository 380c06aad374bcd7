import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Folders } from '../../config/load.js';
import { Unreachable } from '../../control/client.js';
import { SOCKET_NAME } from '../../control/protocol.js';
import { OperatorError } from '../../operator-error.js';

export interface Whereabouts {
  readonly state?: string;
  readonly config?: string;
}

/** That of the systemd unit, and those that `agentxd snmpd` chooses. */
const USUAL_FOLDERS = ['/var/lib/agentxd', '/var/lib/snmp/agentxd', '/var/lib/net-snmp/agentxd'];

/** What the file of --config says, if one is named. */
export async function readConfigured({ config }: Whereabouts): Promise<Folders | undefined> {
  return config ? (await import('../../config/load.js')).loadFolders(config) : undefined;
}

/** The state folder of the master that is meant. `configured` saves reading the file again, which may be a pipe. */
export async function locate({ state, config }: Whereabouts, configured?: Folders): Promise<string> {
  if (state === '' || config === '')
    throw new OperatorError(`agentxd: ${state === '' ? '--state' : '--config'} is empty; give it a path`);
  if (state !== undefined) return folderOf(state);
  if (config !== undefined) {
    const named = (configured ?? (await readConfigured({ config })))?.state;
    if (named !== undefined) return named;
    throw new Unreachable(`agentxd: ${config} names no "state", without which there is no control socket; add one`);
  }
  if (process.env.AGENTXD_STATE) return folderOf(process.env.AGENTXD_STATE);
  const usual = USUAL_FOLDERS.find(mayHaveSocket);
  if (usual) return usual;
  throw new Unreachable(
    `agentxd: no master runs in ${USUAL_FOLDERS[0]}; name its state folder with --state DIR. A master that has none cannot be asked`,
  );
}

/** People also name the socket itself. */
function folderOf(path: string): string {
  const isFolder = existsSync(`${path}/`);
  return basename(path) === SOCKET_NAME && !isFolder ? dirname(path) : path;
}

/** A folder that this user may not enter counts, so that the error says so. */
function mayHaveSocket(folder: string): boolean {
  try {
    return statSync(join(folder, SOCKET_NAME)).isSocket();
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EACCES';
  }
}
