import { randomBytes, randomInt } from 'node:crypto';
import { once } from 'node:events';
import { readdir, rm } from 'node:fs/promises';
import { createConnection, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { listenInFolder, withShortPath } from './folder-socket.js';

const ATTEMPTS = 4;

export interface FolderLock {
  release(): Promise<void>;
}

/**
 * Undefined if another process has the folder. Node has no flock, so the lock is a listening socket, which the
 * kernel closes however its process ends, and which also works between containers. Each contender puts down its own
 * socket before it looks for others, so two can never both win; if both lose, they try again.
 */
export async function lockFolder(folder: string): Promise<FolderLock | undefined> {
  for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
    const own = `lock-${randomBytes(6).toString('hex')}`;
    const lock = await putDown(folder, own);
    const others = (await readdir(folder)).filter((name) => name.startsWith('lock-') && name !== own);
    const alive = await withShortPath(folder, (short) => Promise.all(others.map((name) => isHeld(join(short, name)))));
    if (!alive.includes(true)) return lock;
    await lock.release();
    await sleep(randomInt(10, 100));
  }
  return undefined;
}

async function putDown(folder: string, name: string): Promise<FolderLock> {
  const server = createServer((socket) => socket.destroy()).unref();
  await listenInFolder(server, folder, name);
  return {
    async release() {
      await rm(join(folder, name), { force: true }).catch(() => {});
      server.close();
    },
  };
}

/** Removes the socket of a process that has ended. */
async function isHeld(path: string): Promise<boolean> {
  const probe = createConnection(path);
  const code = await once(probe, 'connect').then(
    () => undefined,
    (error: NodeJS.ErrnoException) => error.code,
  );
  probe.destroy();
  if (code === 'ECONNREFUSED') await rm(path, { force: true });
  return code !== 'ECONNREFUSED' && code !== 'ENOENT';
}
