import type { Agent } from '../../../sdk/index.js';
import type { BlockDevice, DiskActivity } from '../sources/disk-activity.js';
import { BY_INDEX, clipped, saturated } from './fitting.js';

/** The kernel counts in these, whatever the device's own size. */
const SECTOR_BYTES = 512n;

export function serveDiskIo(agent: Agent<unknown>, activity: DiskActivity): void {
  agent.table('1.3.6.1.4.1.2021.13.15.1', {
    name: 'diskIOTable',
    index: BY_INDEX,
    columns: {
      index: { id: 1, type: 'Integer32' },
      device: { id: 2, type: 'DisplayString' },
      read: { id: 3, type: 'Counter32' },
      written: { id: 4, type: 'Counter32' },
      reads: { id: 5, type: 'Counter32' },
      writes: { id: 6, type: 'Counter32' },
      load1: { id: 9, type: 'Integer32' },
      load5: { id: 10, type: 'Integer32' },
      load15: { id: 11, type: 'Integer32' },
      read64: { id: 12, type: 'Counter64' },
      written64: { id: 13, type: 'Counter64' },
      busyMicroseconds: { id: 14, type: 'Counter64' },
    },
    rows: () => Array.from(activity.read(), rowOf),
  });
}

function rowOf({ index, name, counts, load }: BlockDevice) {
  const read64 = BigInt(counts.sectorsRead) * SECTOR_BYTES;
  const written64 = BigInt(counts.sectorsWritten) * SECTOR_BYTES;
  return {
    index,
    device: clipped(name),
    read: Number(BigInt.asUintN(32, read64)),
    written: Number(BigInt.asUintN(32, written64)),
    reads: counts.reads,
    writes: counts.writes,
    load1: saturated(load[0]),
    load5: saturated(load[1]),
    load15: saturated(load[2]),
    read64,
    written64,
    busyMicroseconds: BigInt(counts.busyMs) * 1000n,
  };
}
