import * as os from 'node:os';
import { parse } from 'node:path';
import type { Mount } from './mounts.js';

/** In kB. What the system does not tell is absent. */
export type Memory = Partial<
  Record<'total' | 'free' | 'available' | 'buffers' | 'cached' | 'shared' | 'swapTotal' | 'swapFree', number>
>;

/** In the order of proc/stat. */
export const CPU_STATES = [
  'user',
  'nice',
  'system',
  'idle',
  'wait',
  'interrupt',
  'softInterrupt',
  'steal',
  'guest',
  'guestNice',
] as const;

/** In hundredths of a second. */
export type Ticks = Partial<Record<(typeof CPU_STATES)[number], number>>;

export type Events = Partial<
  Record<'interrupts' | 'contextSwitches' | 'blocksIn' | 'blocksOut' | 'pagesSwappedIn' | 'pagesSwappedOut', number>
>;

/** Counts since boot. */
export interface Activity {
  readonly total: Ticks & Events;
  /** Those that are online, by number. */
  readonly processors: ReadonlyMap<number, Ticks>;
}

/** What can be told, at least in part, on every system. */
export interface Machine {
  uptimeSeconds(): number | undefined;
  memory(): Memory;
  /** Over 1, 5 and 15 minutes. */
  loadAverages(): number[];
  activity(): Activity;
  processorModels(): ReadonlyMap<number, string>;
  mounts(): Mount[];
}

export const portableMachine: Machine = {
  uptimeSeconds: () => os.uptime(),
  memory: () => ({ total: Math.floor(os.totalmem() / 1024), free: Math.floor(os.freemem() / 1024) }),
  // Windows has none, and Node gives zeros there.
  loadAverages: () => (process.platform === 'win32' ? [] : os.loadavg()),
  processorModels: () => new Map(os.cpus().map(({ model }, number) => [number, model])),

  activity() {
    const total: Ticks = {};
    const processors = os.cpus().map(({ times: { user, nice, sys, idle, irq } }, number): [number, Ticks] => {
      const milliseconds: Ticks = { user, nice, system: sys, idle, interrupt: irq };
      const ticks: Ticks = {};
      for (const state of CPU_STATES) {
        if (milliseconds[state] === undefined) continue;
        ticks[state] = Math.floor(milliseconds[state] / 10);
        total[state] = (total[state] ?? 0) + ticks[state];
      }
      return [number, ticks];
    });
    return { total, processors: new Map(processors) };
  },

  mounts() {
    const { root } = parse(process.execPath);
    return [{ id: root, path: root, rawPath: root, device: '', type: '', readOnly: false, isRoot: true }];
  },
};
