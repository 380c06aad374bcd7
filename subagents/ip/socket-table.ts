import type { KernelFiles } from './kernel-files.js';
import { type Field, PackedRows } from './packed-rows.js';
import { Reading } from './reading.js';
import { eachSocket, findOwners, type Socket } from './sockets.js';

/** The search for processes ends this long after a load began, to leave time for an answer within the timeout. */
const LOAD_MS = 3000;

const port = <const Name>(name: Name) => ({ name, type: 'Integer32' }) as const;

export const LOCAL_IPV4 = [{ name: 'local', type: 'IpAddress' }, port('localPort')] as const;
export const REMOTE_IPV4 = [{ name: 'remote', type: 'IpAddress' }, port('remotePort')] as const;
export const LOCAL = [
  { name: 'localType', type: 'InetAddressType' },
  { name: 'local', type: 'InetAddress' },
  port('localPort'),
] as const;
export const REMOTE = [
  { name: 'remoteType', type: 'InetAddressType' },
  { name: 'remote', type: 'InetAddress' },
  port('remotePort'),
] as const;

interface Selection {
  /** Files in proc/net. */
  readonly sources: readonly string[];
  readonly includes?: (socket: Socket) => boolean;
  /** Whether the included sockets come first in each file, so that the rest need not be read. */
  readonly comeFirst?: boolean;
  /** The row's `state`, from Linux's. */
  readonly stateOf?: (state: number) => number;
  /** Whether to search for each socket's process. */
  readonly withProcess?: boolean;
}

/** The `cursor` of a table of sockets. A process that is not known is 0, as RFC 4022 and RFC 4113 have it. */
export function socketCursor<const Index extends readonly Field[]>(
  files: KernelFiles,
  index: Index,
  { sources, includes = () => true, comeFirst = false, stateOf, withProcess = false }: Selection,
) {
  const reading = new Reading(async () => {
    const deadline = performance.now() + LOAD_MS;
    const rows = new PackedRows(index);
    for (const source of sources) {
      await eachSocket(files, source, (socket) => {
        if (!includes(socket)) return !comeFirst;
        const { local, localPort, remote, remotePort, state, inode } = socket;
        const fields = { localType: local, local, localPort, remoteType: remote, remote, remotePort, instance: inode };
        rows.add(fields, stateOf?.(state) ?? state, inode);
        return true;
      });
    }
    rows.sort();
    return { rows, owners: withProcess ? await findOwners(files, rows.inodes(), deadline) : undefined };
  });
  return (from: Parameters<PackedRows<Index>['page']>[0], limit: number) =>
    reading.use(({ rows, owners }) =>
      rows.page(from, limit).map((row) => Object.assign(row, { process: owners?.get(row.inode) ?? 0 })),
    );
}
