import { setTimeout as sleep } from 'node:timers/promises';
import { type Metric, Registry } from 'prom-client';
import type { Master } from '../master.js';
import type { Family } from './family.js';
import { masterFamilies } from './master-families.js';
import { processFamilies } from './process-families.js';

export const CONTENT_TYPE = Registry.PROMETHEUS_CONTENT_TYPE;
/** After making a page it rests this many times as long, so scrapes take at most a tenth of the master's thread. */
const REST = 9;
const LONGEST_REST_MS = 2000;

/** Makes the page for Prometheus. Scrapes that come together share one, and none gets counts from before it came. */
export class Exposition {
  #next: Promise<string> | undefined;
  #restsUntil = 0;

  page(master: Master): Promise<string> {
    this.#next ??= this.#make(master);
    return this.#next;
  }

  async #make(master: Master): Promise<string> {
    const rest = this.#restsUntil - performance.now();
    if (rest > 0) await sleep(rest, undefined, { ref: false });
    const ofProcess = await processFamilies().finally(() => {
      this.#next = undefined;
    });
    const startedAt = performance.now();
    const text = await format([...masterFamilies(master), ...ofProcess]);
    const now = performance.now();
    this.#restsUntil = now + Math.min(REST * (now - startedAt), LONGEST_REST_MS);
    return text;
  }
}

function format(families: readonly Family[]): Promise<string> {
  const registry = new Registry();
  // Its own Histogram takes only single observations. The registry needs no more of a metric than this.
  for (const each of families) registry.registerMetric({ name: each.name, get: async () => each } as unknown as Metric);
  return registry.metrics();
}
