import type { Agent } from '../../../sdk/index.js';
import type { DiskCheck, Options } from '../options.js';
import type { Machine } from '../sources/machine.js';
import type { Usage } from '../sources/statfs-process.js';
import { type Volume, type Volumes, withoutTrailingSlash } from '../sources/volumes.js';
import { BY_INDEX, clipped, ERROR_COLUMNS, errorCells, MAX_PATH_BYTES, saturated } from './fitting.js';

const DEFAULT_MIN_FREE = 100_000;
const NO_LIMIT = -1;

export function serveDisks(agent: Agent<Options>, machine: Machine, volumes: Volumes): void {
  const { disks = [], allDisks } = agent.options;
  const checked = new Set(disks.map(({ path }) => withoutTrailingSlash(path)));
  // A path that is checked twice has two rows here, but one number as a file system.
  const repeats = disks.length - new Set(disks.map(({ path }) => path)).size;

  const mounted = new Set(checked.size > 0 ? machine.mounts().map(({ path }) => path) : []);
  for (const path of checked) {
    if (mounted.has(path)) continue;
    agent.log.warn(`the disk ${JSON.stringify(path)} is not a mount point; dskTable has no row for it until it is one`);
  }

  agent.table('1.3.6.1.4.1.2021.9', {
    name: 'dskTable',
    index: BY_INDEX,
    columns: {
      index: { id: 1, type: 'Integer32' },
      path: { id: 2, type: 'OctetString' },
      device: { id: 3, type: 'OctetString' },
      minFree: { id: 4, type: 'Integer32' },
      minPercent: { id: 5, type: 'Integer32' },
      total: { id: 6, type: 'Integer32' },
      available: { id: 7, type: 'Integer32' },
      used: { id: 8, type: 'Integer32' },
      percentUsed: { id: 9, type: 'Integer32' },
      percentInodesUsed: { id: 10, type: 'Integer32' },
      totalLow: { id: 11, type: 'Unsigned32' },
      totalHigh: { id: 12, type: 'Unsigned32' },
      availableLow: { id: 13, type: 'Unsigned32' },
      availableHigh: { id: 14, type: 'Unsigned32' },
      usedLow: { id: 15, type: 'Unsigned32' },
      usedHigh: { id: 16, type: 'Unsigned32' },
      ...ERROR_COLUMNS,
    },
    async rows() {
      if (disks.length === 0 && allDisks === undefined) return [];
      // A file system such as proc has no space to run out of.
      const all = (await volumes.read()).filter(({ listed, usage }) => listed || usage?.blocks !== 0);
      const byPath = new Map(all.map((volume) => [volume.path, volume]));
      const named = disks.flatMap((check, position) => {
        const volume = byPath.get(withoutTrailingSlash(check.path));
        return volume ? rowOf(position + 1, volume, check) : [];
      });
      const others = allDisks === undefined ? [] : all.filter(({ path }) => !checked.has(path));
      return [...named, ...others.map((volume) => rowOf(volume.index + repeats, volume, { minPercent: allDisks }))];
    },
  });
}

function rowOf(index: number, volume: Volume, check: Omit<DiskCheck, 'path'>) {
  const { minPercent = NO_LIMIT, minFree = minPercent === NO_LIMIT ? DEFAULT_MIN_FREE : NO_LIMIT } = check;
  const { path, device, usage, silent } = volume;
  const fault = silent ? 'not responding' : usage && shortage(usage, minFree, minPercent);
  return {
    index,
    path: clipped(path, MAX_PATH_BYTES),
    device: clipped(device, MAX_PATH_BYTES),
    minFree,
    minPercent,
    ...(usage && sizeCells(usage)),
    ...errorCells(fault && `${clipped(path, 200)}: ${fault}`),
  };
}

function sizeCells(usage: Usage) {
  const total = kilobytes(usage.blocks, usage);
  const available = kilobytes(usage.bavail, usage);
  const used = kilobytes(usage.blocks - usage.bfree, usage);
  return {
    total: saturated(total),
    available: saturated(available),
    used: saturated(used),
    percentUsed: percent(usage.blocks - usage.bfree, usage.blocks),
    percentInodesUsed: percent(usage.files - usage.ffree, usage.files),
    totalLow: low(total),
    totalHigh: high(total),
    availableLow: low(available),
    availableHigh: high(available),
    usedLow: low(used),
    usedHigh: high(used),
  };
}

function shortage(usage: Usage, minFree: number, minPercent: number): string | undefined {
  const free = kilobytes(usage.bavail, usage);
  if (free < minFree) return `less than ${minFree} free (= ${free})`;
  const percentFree = percent(usage.bavail, usage.blocks);
  return percentFree < minPercent ? `less than ${minPercent}% free (= ${percentFree}%)` : undefined;
}

// Some file systems report more free than they have.
const kilobytes = (blocks: number, { bsize }: Usage) => Math.max(0, Math.floor((blocks * bsize) / 1024));
const percent = (part: number, whole: number) => whole && Math.min(100, Math.max(0, Math.round((100 * part) / whole)));
const low = (size: number) => size >>> 0;
const high = (size: number) => (size / 2 ** 32) >>> 0;
