import { chown, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Account } from '../../accounts.js';
import type { Listener } from '../../transport/listener.js';
import { environmentFor, startChild } from './child.js';
import type { Isolate, IsolateListener } from './isolate.js';

export interface CommandPlan {
  readonly command: readonly string[];
  readonly folder: string;
  readonly options: object;
  readonly user: Account | undefined;
}

/** Any AgentX program, with a socket that only it can reach. */
export async function startCommand(
  { command, folder, options, user }: CommandPlan,
  listen: (path: string) => Promise<Listener>,
  listener: IsolateListener,
): Promise<Isolate> {
  const home = await mkdtemp(join(tmpdir(), 'agentxd-'));
  const socket = join(home, 'agentx');
  let server: Listener | undefined;
  const tidy = async () => {
    await server?.close();
    await rm(home, { recursive: true, force: true }).catch(() => {});
  };

  try {
    server = await listen(socket);
    const other = user && user.uid !== process.getuid?.() ? { uid: user.uid, gid: user.gid } : undefined;
    // The folder last: until then nobody else can put something in the socket's place.
    if (other) for (const path of [socket, home]) await chown(path, other.uid, other.gid);
    const env = { ...environmentFor(user), AGENTX_SOCKET: socket, AGENTXD_OPTIONS: JSON.stringify(options) };
    const words = command.map((word) => word.replaceAll('{socket}', () => socket));
    const child = startChild({ command: words, options: { cwd: folder, env, ...other }, pipes: 0, socket }, listener);
    return { ...child, ended: child.ended.finally(tidy) };
  } catch (error) {
    await tidy();
    throw error;
  }
}
