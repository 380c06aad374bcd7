import { lchown, mkdir, open, readdir, readFile, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { OperatorError } from '../operator-error.js';
import { lockFolder } from './folder-lock.js';
import { damaged, type Storage } from './state.js';
import { DamagedState, decodeState, encodeState, NewerState, type Sections } from './state-format.js';

const FILE = 'state.bin';
const OWN_NAMES = /^(state\.bin|lock-|new-socket-|control$|lost\+found$)/;
const MAX_FILE_BYTES = 256 * 1024 * 1024;

const CAUSES: Readonly<Record<string, string>> = {
  EACCES: 'permission denied; give it to the user that runs agentxd',
  EPERM: 'permission denied; give it to the user that runs agentxd',
  EROFS: 'the file system is read-only; choose another folder',
  ENOSPC: 'the disk is full; make room',
  EDQUOT: 'the disk quota is used up; make room',
  EEXIST: 'it is not a folder; choose another path',
  ENOTDIR: 'it is not a folder; choose another path',
};

export interface Owner {
  readonly uid: number;
  readonly gid: number;
}

/** Locks a state folder and reads its file. `owner` is who the master will become. Throws an OperatorError. */
export async function openStateFolder(folder: string, owner?: Owner): Promise<Storage> {
  const path = join(folder, FILE);
  const lock = await explaining(`cannot use the state folder ${folder}`, async () => {
    await makeFolder(folder, 0o700);
    if ((await stat(folder)).mode & 0o002)
      throw new Error('it is world-writable, so anyone could add a user; run chmod o-w on it');
    if (owner && process.getuid?.() === 0) await handOver(folder, owner);
    return lockFolder(folder);
  });
  if (!lock)
    throw new OperatorError(
      `the state folder ${folder} is in use by another master; stop that one or choose another folder`,
    );

  try {
    let onDisk = await explaining(`cannot read ${path}`, () => readIfThere(path));
    return {
      name: path,
      loaded: onDisk ? decodeOrRefuse(path, onDisk) : {},
      async write(sections) {
        const file = encodeState(sections);
        if (onDisk?.equals(file)) return;
        await explaining(`cannot write ${path}`, async () => {
          await replace(path, file, owner);
          // Until the folder is synced, a power cut could leave either version.
          onDisk = undefined;
          await syncFolder(folder);
          onDisk = file;
        });
      },
      close: lock.release,
    };
  } catch (error) {
    await lock.release();
    throw error;
  }
}

/** A new folder is only as durable as its entry in its parent. */
async function makeFolder(folder: string, mode?: number): Promise<void> {
  const parent = dirname(folder);
  if (parent !== folder) await stat(parent).catch(() => makeFolder(parent));
  if (await mkdir(folder, { recursive: true, mode })) await syncFolder(parent);
}

/** Whoever owns a folder can replace all that is in it, so one that holds other things is never given away. */
async function handOver(folder: string, { uid, gid }: Owner): Promise<void> {
  if ((await readdir(folder)).every((name) => OWN_NAMES.test(name))) await lchown(folder, uid, gid);
  const stats = await stat(folder);
  const isWritable = stats.uid === uid || (stats.gid === gid && (stats.mode & 0o020) !== 0);
  if (!isWritable)
    throw new Error(`it is a link or has other files, and is not user ${uid}'s; chown it, or choose a new folder`);
}

async function readIfThere(path: string): Promise<Buffer | undefined> {
  const stats = await stat(path).catch((error: NodeJS.ErrnoException) =>
    error.code === 'ENOENT' ? undefined : Promise.reject(error),
  );
  if (stats && (!stats.isFile() || stats.size > MAX_FILE_BYTES))
    throw new Error('it is not a state file; move it away');
  return stats && readFile(path);
}

function decodeOrRefuse(path: string, file: Buffer): Sections {
  try {
    return decodeState(file);
  } catch (error) {
    if (error instanceof NewerState)
      throw new OperatorError(`${path} is from a newer agentxd, or damaged: ${error.message}; run the newer version`);
    throw error instanceof DamagedState ? damaged(path, error.message) : error;
  }
}

/** The new file is whole and on disk before it takes the old one's name, so a kill at any point leaves one of the two. */
async function replace(path: string, content: Buffer, owner: Owner | undefined): Promise<void> {
  const draft = `${path}.new`;
  try {
    await rm(draft, { force: true });
    const file = await open(draft, 'wx', 0o600);
    try {
      if (owner && process.getuid?.() === 0) await file.chown(owner.uid, owner.gid);
      await file.writeFile(content);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw error;
  }
}

async function syncFolder(folder: string): Promise<void> {
  const handle = await open(folder);
  await handle.sync().finally(() => handle.close());
}

async function explaining<T>(what: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new OperatorError(`${what}: ${CAUSES[code] ?? message}`);
  }
}
