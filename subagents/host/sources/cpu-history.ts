import { type Activity, CPU_STATES, type Events, type Machine, type Ticks } from './machine.js';
import { kept } from './pacing.js';
import { RisingCounters } from './rising-counters.js';

const WINDOW_MS = 60_000;
/** Over fewer ticks, a percentage is noise. */
const LEAST_TICKS = 50;
// The kernel counts a guest's time as user time too.
const DISJOINT_STATES = CPU_STATES.filter((state) => state !== 'guest' && state !== 'guestNice');

interface Sample extends Activity {
  readonly at: number;
}

/** The processors' counters, and what they did in the last minute. */
export class CpuHistory {
  readonly now = kept(() => this.#read());
  readonly #machine: Machine;
  readonly #total = new RisingCounters<Ticks & Events>();
  readonly #processors = new Map<number, RisingCounters<Ticks>>();
  /** Oldest first. */
  readonly #samples: Sample[] = [];

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  sample(): void {
    const sample = this.now();
    this.#samples.push(sample);
    while (sample.at - (this.#samples[0] ?? sample).at >= WINDOW_MS) this.#samples.shift();
  }

  /** The share of a state in the time of one processor or of all, rounded down. At first it is that since boot. */
  percent(state: keyof Ticks, processor?: number): number | undefined {
    const ticksOf = (sample: Sample) => (processor === undefined ? sample.total : sample.processors.get(processor));
    const now = ticksOf(this.now());
    if (now?.[state] === undefined) return undefined;
    const oldest = this.#samples.map(ticksOf).find(Boolean) ?? {};
    const then = sum(now) - sum(oldest) >= LEAST_TICKS ? oldest : {};
    return Math.floor((100 * (now[state] - (then[state] ?? 0))) / (sum(now) - sum(then) || 1));
  }

  perSecond(event: keyof Events): number | undefined {
    const now = this.now();
    const count = now.total[event];
    if (count === undefined) return undefined;
    const oldest = this.#samples[0] ?? now;
    const seconds = (now.at - oldest.at) / 1000;
    if (seconds > 0) return Math.floor((count - (oldest.total[event] ?? count)) / seconds);
    return Math.floor(count / (this.#machine.uptimeSeconds() || Number.POSITIVE_INFINITY));
  }

  #read(): Sample {
    const activity = this.#machine.activity();
    const processors = new Map<number, Ticks>();
    for (const [number, ticks] of activity.processors) {
      const counters = this.#processors.get(number) ?? new RisingCounters();
      this.#processors.set(number, counters);
      processors.set(number, counters.follow(ticks));
    }
    return { at: performance.now(), total: this.#total.follow(activity.total), processors };
  }
}

const sum = (ticks: Ticks) => DISJOINT_STATES.reduce((total, state) => total + (ticks[state] ?? 0), 0);
