import type { Files } from './files.js';
import { Numbering } from './numbering.js';
import { RisingCounters } from './rising-counters.js';

const AVERAGE_MINUTES = [1, 5, 15];

type Counts = Record<'reads' | 'sectorsRead' | 'writes' | 'sectorsWritten' | 'busyMs', number>;

export interface BlockDevice {
  readonly index: number;
  readonly name: string;
  readonly counts: Counts;
  /** The percentage of time that it was busy, decaying as load averages do, over 1, 5 and 15 minutes. */
  readonly load: readonly number[];
}

interface Tracked extends BlockDevice {
  readonly counters: RisingCounters<Counts>;
}

/** The block devices of proc/diskstats. */
export class DiskActivity {
  readonly #files: Files;
  readonly #numbering = new Numbering();
  #devices = new Map<string, Tracked>();
  #readAt = 0;

  constructor(files: Files) {
    this.#files = files;
  }

  read(): Iterable<BlockDevice> {
    const now = performance.now();
    const devices = new Map<string, Tracked>();
    for (const line of this.#files.text('proc/diskstats').split('\n')) {
      const [, , name, ...fields] = line.trim().split(/ +/);
      if (name) devices.set(name, this.#follow(name, fields, now - this.#readAt));
    }
    this.#numbering.forgetOldest(devices.size);
    this.#devices = devices;
    this.#readAt = now;
    return devices.values();
  }

  #follow(name: string, fields: readonly string[], elapsedMs: number): Tracked {
    const before = this.#devices.get(name);
    const counters = before?.counters ?? new RisingCounters();
    const field = (position: number) => Number(fields[position]) || 0;
    const counts = counters.follow({
      reads: field(0),
      sectorsRead: field(2),
      writes: field(4),
      sectorsWritten: field(6),
      busyMs: field(9),
    });
    const busy =
      before && elapsedMs > 0 ? Math.min(100, (100 * (counts.busyMs - before.counts.busyMs)) / elapsedMs) : 0;
    const load = AVERAGE_MINUTES.map((minutes, position) => {
      const decay = Math.exp(-elapsedMs / (minutes * 60_000));
      return (before?.load[position] ?? 0) * decay + busy * (1 - decay);
    });
    return { index: this.#numbering.of(name), name, counts, load, counters };
  }
}
