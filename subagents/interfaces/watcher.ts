import type { Log } from '../../sdk/index.js';
import type { Inventory } from './inventory.js';
import { monitorLinks } from './iproute2.js';

/** The longest that requests wait behind a sweep. */
const SLICE_MS = 20;
const MIN_PAUSE_MS = 2000;
/** A pause is this many times as long as the sweep before it, which bounds the share of a core that sweeps take. */
const PAUSE_RATIO = { monitored: 1000, alone: 200 };
const MAX_PAUSE_MS = 600_000;

/** Keeps the inventory up to date: by the kernel's events where there are any, by sweeps, and before requests. */
export class Watcher {
  readonly #inventory: Inventory;
  readonly #log: Log;
  readonly #queue = new Set<string>();
  #stopMonitor: (() => void) | undefined;
  #nextSweep: NodeJS.Timeout | undefined;
  #nextSlice: NodeJS.Immediate | undefined;
  #swept: (() => void) | undefined;
  #busyMs = 0;
  #surveyedAt = 0;

  constructor(inventory: Inventory, log: Log) {
    this.#inventory = inventory;
    this.#log = log;
  }

  /** Resolves when every interface is known. */
  async start(withMonitor: boolean): Promise<void> {
    if (withMonitor) this.#monitor();
    await new Promise<void>((resolve) => this.#sweep(resolve));
    this.#inventory.hasStarted = true;
  }

  /** Looks for interfaces that have come or gone, unless that was done a moment ago. */
  catchUp(): void {
    if (performance.now() - this.#surveyedAt < this.#inventory.maxAge) return;
    this.#survey('changed');
    this.#work();
  }

  stop(): void {
    this.#stopMonitor?.();
    this.#swept = undefined;
    this.#queue.clear();
    clearTimeout(this.#nextSweep);
    clearImmediate(this.#nextSlice);
  }

  #monitor(): void {
    this.#stopMonitor = monitorLinks(
      (index, names) => {
        for (const name of [...names, this.#inventory.at(index)?.name]) if (name) this.#queue.add(name);
        this.#nextSlice ??= setImmediate(() => this.#work());
      },
      () => {
        this.#stopMonitor = undefined;
        this.#log.info('"ip monitor" is missing or has ended, so changes of links are found by polling');
        if (!this.#swept) this.#sweep();
      },
    );
  }

  #sweep(done?: () => void): void {
    clearTimeout(this.#nextSweep);
    this.#busyMs = 0;
    this.#swept = () => {
      const pause = this.#busyMs * PAUSE_RATIO[this.#stopMonitor ? 'monitored' : 'alone'];
      this.#swept = undefined;
      this.#nextSweep = setTimeout(() => this.#sweep(), Math.min(Math.max(pause, MIN_PAUSE_MS), MAX_PAUSE_MS)).unref();
      done?.();
    };
    this.#survey('all');
    this.#work();
  }

  #survey(what: 'all' | 'changed'): void {
    const began = performance.now();
    for (const name of this.#inventory.survey(what)) this.#queue.add(name);
    this.#surveyedAt = performance.now();
    this.#busyMs += this.#surveyedAt - began;
  }

  #work(): void {
    clearImmediate(this.#nextSlice);
    const began = performance.now();
    for (const name of this.#queue) {
      this.#queue.delete(name);
      this.#inventory.look(name);
      if (performance.now() - began >= SLICE_MS) break;
    }
    this.#busyMs += performance.now() - began;
    this.#nextSlice = this.#queue.size > 0 ? setImmediate(() => this.#work()) : undefined;
    if (this.#queue.size === 0) this.#swept?.();
  }
}
