import { type Bytes, parseKernelWords } from './address-bytes.js';
import type { KernelFiles } from './kernel-files.js';
import { Pace } from './pace.js';

export interface Socket {
  readonly local: Bytes;
  readonly localPort: number;
  readonly remote: Bytes;
  readonly remotePort: number;
  /** Linux's TCP_ state. A UDP socket has one too. */
  readonly state: number;
  /** 0 once no process has it open. */
  readonly inode: number;
}

const LINE = /^ *\d+: (\w{8}|\w{32}):(\w{4}) (\w{8}|\w{32}):(\w{4}) (\w\w)(?: +\S+){5} +(\d+)/;
const LOW_DESCRIPTORS = 128;

/** Reads a file such as proc/net/tcp, until `take` returns false. */
export function eachSocket(files: KernelFiles, name: string, take: (socket: Socket) => unknown): Promise<void> {
  return files.eachLine(`proc/net/${name}`, (line) => {
    const [, local, localPort = '', remote = '', remotePort = '', state = '', inode] = LINE.exec(line) ?? [];
    if (!local) return true;
    return take({
      local: parseKernelWords(local),
      localPort: Number.parseInt(localPort, 16),
      remote: parseKernelWords(remote),
      remotePort: Number.parseInt(remotePort, 16),
      state: Number.parseInt(state, 16),
      inode: Number(inode),
    });
  });
}

/** Process IDs by inode, as far as we may see them. Of processes that share a socket, snmpd too gives the highest. */
export async function findOwners(
  files: KernelFiles,
  inodes: Iterable<number>,
  deadline: number,
): Promise<Map<number, number>> {
  const wanted = new Set(inodes);
  wanted.delete(0);
  const owners = new Map<number, number>();
  const pace = new Pace();
  for (const [pid, descriptor] of descriptors(files)) {
    if (wanted.size === 0) break;
    const target = descriptor === undefined ? undefined : files.link(`proc/${pid}/fd/${descriptor}`);
    const inode = target?.startsWith('socket:[') ? Number(target.slice(8, -1)) : 0;
    if (wanted.delete(inode)) owners.set(inode, pid);
    if (!pace.isDue) continue;
    if (performance.now() > deadline) break;
    await pace.rest();
  }
  return owners;
}

/**
 * Servers open their listeners early, so the low descriptors of every process come before any high ones. Each process
 * is also given once without a descriptor, as a chance to rest.
 */
function* descriptors(files: KernelFiles): Iterable<[pid: number, descriptor?: string]> {
  const pids = files.list('proc').map(Number).filter(Number.isInteger);
  const busy: number[] = [];
  for (const pid of pids.sort((a, b) => b - a)) {
    yield [pid];
    const low = files.listFirst(`proc/${pid}/fd`, LOW_DESCRIPTORS);
    for (const descriptor of low) yield [pid, descriptor];
    if (low.length === LOW_DESCRIPTORS) busy.push(pid);
  }
  for (const pid of busy) for (const descriptor of files.list(`proc/${pid}/fd`)) yield [pid, descriptor];
}
