import { once } from 'node:events';
import { createConnection } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { describeError } from '../../sdk/objects/log.js';
import { OperatorError } from '../operator-error.js';
import { withShortPath } from '../state/folder-socket.js';
import { type Commands, decode, encode, SOCKET_NAME } from './protocol.js';

/** A live read may wait 255 s for its subagent, and a reload an hour for a plugin's setup. */
const SECONDS: Record<keyof Commands, number> = { status: 10, snapshot: 10, mibs: 10, explain: 600, reload: 3700 };

const NOT_RUNNING = 'no master runs with this state folder; start one, or name its folder with --state';
const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: NOT_RUNNING,
  ENOTDIR: 'this is not a folder; name the state folder with --state, or a configuration with --config',
  ENXIO: NOT_RUNNING,
  ECONNREFUSED: NOT_RUNNING,
  EACCES: "permission denied; run this as the master's user or as root",
};

/** The master could not be asked, as opposed to one that has refused. */
export class Unreachable extends OperatorError {
  override readonly exitCode = 3;
}

/** Asks the master that has this state folder. Throws an OperatorError. */
export async function askMaster<Name extends keyof Commands>(
  folder: string,
  command: Name,
  given: Commands[Name]['takes'] = {} as never,
): Promise<Commands[Name]['gives']> {
  const seconds = SECONDS[command];
  const bytes = await exchange(folder, encode({ ...given, command }), seconds).catch((error) => {
    const cause = error.name === 'AbortError' ? `the master has not answered in ${seconds} s` : CAUSES[error.code];
    throw new Unreachable(`agentxd: ${folder}: ${cause ?? describeError(error)}`);
  });
  const reply = decode(bytes);
  if (!reply) throw new Unreachable(`agentxd: ${folder}: the master has closed the connection; it may be stopping`);
  if ('error' in reply) throw new OperatorError(String(reply.error));
  return reply.result as Commands[Name]['gives'];
}

async function exchange(folder: string, request: Buffer, seconds: number): Promise<Buffer> {
  const socket = await withShortPath(folder, async (short) => {
    const opening = createConnection({ path: join(short, SOCKET_NAME), signal: AbortSignal.timeout(seconds * 1000) });
    await once(opening, 'connect');
    // An error before `buffer` listens would end the process.
    return opening.on('error', () => {});
  });
  return buffer(socket.end(request));
}
