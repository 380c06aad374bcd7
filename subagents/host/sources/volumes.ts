import type { Log } from '../../../sdk/index.js';
import type { Options } from '../options.js';
import { isListed, isRemote } from './file-system-types.js';
import type { Machine } from './machine.js';
import type { Mount } from './mounts.js';
import { Numbering } from './numbering.js';
import { kept } from './pacing.js';
import { StatfsPool } from './statfs-pool.js';
import type { Usage } from './statfs-process.js';

/** How long a request waits for new sizes. A mount that has not answered by then is not waited for again. */
const GRACE_MS = 200;
const SILENT_AFTER_MS = 5000;
const START_MS = 3000;
/** What snmpd shows for a mount that it may not look at. */
const REFUSED: Usage = { bsize: 0, blocks: 0, bfree: 0, bavail: 0, files: 0, ffree: 0 };

export interface Volume extends Mount {
  /** hrFSIndex. */
  readonly index: number;
  /** False for one of another type than snmpd lists, which only a disk check has asked for. */
  readonly listed: boolean;
  /** The last that it gave. */
  readonly usage: Usage | undefined;
  readonly silent: boolean;
}

interface Measurement {
  usage?: Usage;
  /** Only while a call is under way. */
  askedAt?: number;
  silent?: boolean;
}

export const withoutTrailingSlash = (path: string) => path.replace(/(?<=[^/])\/+$/, '');

/** The mounted file systems, with snmpd's numbers and their sizes. */
export class Volumes {
  readonly read = kept(() => this.#read());
  readonly #machine: Machine;
  readonly #log: Log;
  readonly #rawRoot: string;
  readonly #skipRemote: boolean;
  readonly #checked: ReadonlySet<string>;
  readonly #numbering = new Numbering();
  /** snmpd numbers the paths of its `disk` lines first, whether they are mounted or not. */
  readonly #reserved = new Map<string, number>();
  readonly #pool = new StatfsPool();
  #measurements = new Map<string, Measurement>();
  #failing = false;

  constructor(machine: Machine, { root = '', disks = [], skipNfs = false }: Options, log: Log) {
    this.#machine = machine;
    this.#log = log;
    this.#rawRoot = Buffer.from(root.replace(/\/+$/, '')).toString('latin1');
    this.#skipRemote = skipNfs;
    this.#checked = new Set(disks.map(({ path }) => withoutTrailingSlash(path)));
    for (const { path } of disks) this.#reserved.set(path, this.#numbering.of(Buffer.from(path).toString('latin1')));
  }

  /** Numbers the present mounts, and takes their sizes so that there are some to fall back on. */
  async start(): Promise<void> {
    await atMost(START_MS, this.#pool.start());
    this.#read().catch((error: Error) => this.#log.warn(`cannot read the mounts: ${error.message}`));
  }

  close(): Promise<void> {
    this.#failing = true;
    return atMost(GRACE_MS, this.#pool.close());
  }

  async #read(): Promise<Volume[]> {
    const mounts = this.#machine.mounts();
    const volumes = mounts.flatMap((mount) => {
      const index = this.#reserved.get(mount.path) ?? this.#numbering.of(mount.rawPath);
      const listed = mount.isRoot || isListed(mount.type);
      // To look at an automount point is to mount it.
      if (!listed && (!this.#checked.has(mount.path) || mount.type === 'autofs')) return [];
      return { mount, index, listed, measurement: this.#measurements.get(mount.id) ?? {} };
    });
    this.#numbering.forgetOldest(mounts.length);
    this.#measurements = new Map(volumes.map(({ mount, measurement }) => [mount.id, measurement]));
    this.#noteSilence(volumes);

    const due = volumes
      .filter(({ measurement }) => measurement.askedAt === undefined)
      .filter(({ mount }) => !this.#skipRemote || !isRemote(mount.type) || this.#checked.has(mount.path))
      // Local disks must not queue behind a dead server.
      .sort((a, b) => Number(isRemote(a.mount.type)) - Number(isRemote(b.mount.type)));
    await atMost(GRACE_MS, Promise.all(due.map(({ mount, measurement }) => this.#measure(mount, measurement))));

    return volumes.map(({ mount, index, listed, measurement }) => ({
      ...mount,
      index,
      listed,
      get usage() {
        return measurement.usage;
      },
      get silent() {
        return measurement.silent ?? false;
      },
    }));
  }

  async #measure({ rawPath }: Mount, measurement: Measurement): Promise<void> {
    measurement.askedAt = performance.now();
    try {
      measurement.usage = (await this.#pool.statfs(this.#rawRoot + rawPath)) ?? REFUSED;
      measurement.silent = false;
      this.#failing = false;
    } catch (error) {
      if (!this.#failing) this.#log.warn(`cannot measure file systems: ${(error as Error).message}; will try again`);
      this.#failing = true;
    }
    measurement.askedAt = undefined;
  }

  #noteSilence(volumes: readonly { mount: Mount; measurement: Measurement }[]): void {
    const limit = performance.now() - SILENT_AFTER_MS;
    const fallen = volumes.filter(({ measurement: { silent, askedAt = limit } }) => !silent && askedAt < limit);
    for (const { measurement } of fallen) measurement.silent = true;
    if (!fallen[0]) return;
    const others = fallen.length > 1 ? ` and ${fallen.length - 1} more` : '';
    this.#log.warn(
      `no answer from the mount ${JSON.stringify(fallen[0].mount.path)}${others}; the last known sizes are served`,
    );
  }
}

function atMost(milliseconds: number, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, milliseconds);
    work.then(() => resolve(), reject).finally(() => clearTimeout(timer));
  });
}
