import { once } from 'node:events';
import { chmod, lchown, lstat, mkdir, unlink } from 'node:fs/promises';
import { createConnection } from 'node:net';
import { dirname } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { findGroup, findUser } from '../accounts.js';
import type { AgentxSocketConfig } from '../config/transport-model.js';

export type SocketAccess = Pick<AgentxSocketConfig, 'mode' | 'owner' | 'group'>;

/** Makes the socket's folder, and removes a socket that a dead master has left. Throws if the path is in use. */
export async function clearSocketPath(path: string): Promise<void> {
  await makeFolders(dirname(path));
  const existing = await lstat(path).catch(() => undefined);
  if (!existing) return;
  if (!existing.isSocket())
    throw new Error('something that is not a socket has that name; move it or choose another path');

  const probe = createConnection(path);
  const refusal = await once(probe, 'connect').then(
    () => undefined,
    (error: NodeJS.ErrnoException) => error,
  );
  probe.destroy();
  if (!refusal || refusal.code === 'EAGAIN')
    throw new Error('another master is listening there; stop it or choose another path');
  if (refusal.code !== 'ECONNREFUSED') throw refusal;
  await unlink(path);
}

/** Whatever the umask, others must be able to pass through: the socket's own mode decides who may connect. */
async function makeFolders(folder: string): Promise<void> {
  const first = await mkdir(folder, { recursive: true });
  for (let made = folder; first && made.length >= first.length; made = dirname(made)) await chmod(made, 0o755);
}

/** So that nobody else can connect between the making of a socket and the setting of its mode. */
export function withPrivateFiles<T>(create: () => T): T {
  if (!isMainThread) return create();
  const umask = process.umask(0o177);
  try {
    return create();
  } finally {
    process.umask(umask);
  }
}

export async function grantSocketAccess(path: string, { mode, owner, group }: SocketAccess): Promise<void> {
  const uid = owner === undefined ? -1 : (await findUser(owner)).uid;
  const gid = group === undefined ? -1 : await findGroup(group);
  // Not through a link, which the new owner might have put in the socket's place.
  if (uid >= 0 || gid >= 0) await lchown(path, uid, gid);
  await chmod(path, mode ?? (group === undefined ? 0o600 : 0o660));
}
