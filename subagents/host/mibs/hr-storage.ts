import type { Agent } from '../../../sdk/index.js';
import type { Options } from '../options.js';
import { hrFsType, isRemote } from '../sources/file-system-types.js';
import type { Memory } from '../sources/machine.js';
import type { Volume, Volumes } from '../sources/volumes.js';
import { BY_INDEX, clipped, MAX_INTEGER, MAX_PATH_BYTES, saturated } from './fitting.js';

const storageType = (number: number) => `1.3.6.1.2.1.25.2.1.${number}`;
const OTHER = storageType(1);
const RAM = storageType(2);
const VIRTUAL_MEMORY = storageType(3);
const FIXED_DISK = storageType(4);
const NETWORK_DISK = storageType(10);
/** snmpd keeps the indexes up to this for kinds of memory. */
const LAST_MEMORY_INDEX = 30;
/** RFC 2790: the DateAndTime of a backup that is not known. */
const UNKNOWN_DATE = Uint8Array.of(0, 0, 1, 1, 0, 0, 0, 0);

export function serveStorage(agent: Agent<Options>, memory: () => Memory, volumes: Volumes): void {
  const { skipNfs, realStorageUnits } = agent.options;
  const listed = async () => (await volumes.read()).filter((volume) => volume.listed);
  const isStorage = ({ type }: Volume) => !(skipNfs && isRemote(type));

  agent.scalar('1.3.6.1.2.1.25.2.2', { name: 'hrMemorySize', type: 'Integer32', get: () => saturated(memory().total) });

  agent.table('1.3.6.1.2.1.25.2.3', {
    name: 'hrStorageTable',
    index: BY_INDEX,
    columns: {
      index: { id: 1, type: 'Integer32' },
      type: { id: 2, type: 'ObjectIdentifier' },
      description: { id: 3, type: 'OctetString' },
      units: { id: 4, type: 'Integer32' },
      size: { id: 5, type: 'Integer32' },
      used: { id: 6, type: 'Integer32' },
    },
    async rows() {
      const disks = (await listed()).filter(isStorage).map((volume) => {
        const { usage } = volume;
        return {
          index: LAST_MEMORY_INDEX + volume.index,
          type: isRemote(volume.type) ? NETWORK_DISK : FIXED_DISK,
          description: clipped(volume.path, MAX_PATH_BYTES),
          ...(usage && (realStorageUnits ? wrapped : scaled)(usage.bsize, usage.blocks, usage.blocks - usage.bfree)),
        };
      });
      return [...memoryRows(memory()), ...disks];
    },
  });

  agent.table('1.3.6.1.2.1.25.3.8', {
    name: 'hrFSTable',
    index: BY_INDEX,
    columns: {
      index: { id: 1, type: 'Integer32' },
      mountPoint: { id: 2, type: 'OctetString' },
      remoteMountPoint: { id: 3, type: 'OctetString' },
      type: { id: 4, type: 'ObjectIdentifier' },
      access: { id: 5, type: 'Integer32', enum: { readWrite: 1, readOnly: 2 } },
      bootable: { id: 6, type: 'TruthValue' },
      storageIndex: { id: 7, type: 'Integer32' },
      lastFullBackup: { id: 8, type: 'OctetString', readsAs: UNKNOWN_DATE },
      lastPartialBackup: { id: 9, type: 'OctetString', readsAs: UNKNOWN_DATE },
    },
    rows: async () =>
      (await listed()).map((volume) => ({
        index: volume.index,
        mountPoint: clipped(volume.path, MAX_PATH_BYTES),
        remoteMountPoint: isRemote(volume.type) ? clipped(volume.device, MAX_PATH_BYTES) : '',
        type: hrFsType(volume.type),
        access: volume.readOnly ? ('readOnly' as const) : ('readWrite' as const),
        bootable: volume.isRoot,
        storageIndex: LAST_MEMORY_INDEX + volume.index,
      })),
  });
}

function memoryRows({ total, free = 0, available, buffers, cached, shared, swapTotal, swapFree = 0 }: Memory) {
  if (total === undefined) return [];
  const row = (index: number, type: string, description: string, size?: number, used?: number) =>
    size === undefined || used === undefined ? [] : [{ index, type, description, ...scaled(1024, size, used) }];
  const swapUsed = swapTotal === undefined ? undefined : swapTotal - swapFree;
  const withSwap = (real: number, swap?: number) => (swap === undefined ? undefined : real + swap);
  return [
    row(1, RAM, 'Physical memory', total, total - free),
    row(3, VIRTUAL_MEMORY, 'Virtual memory', withSwap(total, swapTotal), withSwap(total - free, swapUsed)),
    row(6, OTHER, 'Memory buffers', total, buffers),
    row(7, OTHER, 'Cached memory', cached, cached),
    row(8, OTHER, 'Shared memory', shared, shared),
    row(10, VIRTUAL_MEMORY, 'Swap space', swapTotal, swapUsed),
    row(11, OTHER, 'Available memory', available, 0),
  ].flat();
}

/** Doubles the unit until the size fits, so that their product stays right. */
function scaled(units: number, size: number, used: number) {
  let factor = 1;
  while (Math.floor(size / factor) > MAX_INTEGER && units * factor * 2 <= MAX_INTEGER) factor *= 2;
  return { units: saturated(units * factor), size: saturated(size / factor), used: saturated(used / factor) };
}

function wrapped(units: number, size: number, used: number) {
  return { units: saturated(units), size: size | 0, used: used | 0 };
}
