import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmod, lchown, open, rename, stat } from 'node:fs/promises';
import type { Server } from 'node:net';
import { join } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { withPrivateFiles } from '../sessions/socket-file.js';

/** The path of a socket may have only about 100 bytes, which the folder's descriptor gets around. */
export async function withShortPath<T>(folder: string, use: (short: string) => Promise<T>): Promise<T> {
  const handle = await open(folder);
  try {
    return await use(process.platform === 'linux' ? `/proc/self/fd/${handle.fd}` : folder);
  } finally {
    await handle.close();
  }
}

/** Makes a socket that only the folder's owner can use. It gets its name when it listens, so it never looks stale. */
export function listenInFolder(server: Server, folder: string, name: string): Promise<void> {
  return withShortPath(folder, async (short) => {
    const draft = join(short, `new-socket-${randomBytes(6).toString('hex')}`);
    await once(
      withPrivateFiles(() => server.listen(draft)),
      'listening',
    );
    if (!isMainThread) await chmod(draft, 0o600);
    // The master may become the folder's owner, who could also swap the socket for a link: chown would follow it.
    const { uid, gid } = await stat(folder);
    if (process.getuid?.() === 0) await lchown(draft, uid, gid).catch(() => {});
    await rename(draft, join(short, name));
  });
}
