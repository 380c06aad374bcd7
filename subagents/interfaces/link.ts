import { Counters } from './counters.js';
import { Flag, type Kernel } from './kernel.js';

/** A Date, or 0 for a moment before the subagent's start. */
export type Moment = Date | 0;

/** One interface, for as long as the kernel keeps its index. */
export class Link {
  readonly index: number;
  readonly counters = new Counters();
  readonly higher = new Set<Link>();
  readonly lower = new Set<Link>();
  name = '';
  /** By `performance.now`, as is `seenAt`. */
  namedAt = 0;
  seenAt = 0;
  flags = 0;
  isRunning = false;
  lastChange: Moment;
  discontinuity: Moment;
  /** What a manager has set. */
  trapEnable: boolean | undefined;
  /** The kernel tells no speed while an interface is down. */
  lastSpeed = 0;
  readonly #kernel: Kernel;
  readonly #attributes = new Map<string, string | undefined>();

  constructor(kernel: Kernel, index: number, since: Moment) {
    this.#kernel = kernel;
    this.index = index;
    this.lastChange = since;
    this.discontinuity = since;
  }

  get isUp(): boolean {
    return (this.flags & Flag.up) !== 0;
  }

  /** RFC 2863, ifLinkUpDownTrapEnable: by default only for what runs on top of no other interface. */
  get notifies(): boolean {
    return this.trapEnable ?? this.lower.size === 0;
  }

  /** Read when first needed after each `readState`, so that a walk reads only what its column shows. */
  attribute(file: string): string | undefined {
    if (!this.#attributes.has(file)) this.#attributes.set(file, this.#kernel.attribute(this.name, file));
    return this.#attributes.get(file);
  }

  /** Returns whether ifOperStatus has changed. */
  readState(): boolean {
    const wasRunning = this.isRunning;
    this.#attributes.clear();
    this.seenAt = performance.now();
    const [flags, state] = [this.attribute('flags'), this.attribute('operstate')];
    if (flags === undefined || state === undefined) return false;
    this.flags = Number(flags);
    // Drivers that report no carrier, such as the loopback's, stay at "unknown".
    this.isRunning = this.isUp && (state === 'up' || state === 'unknown');
    return this.isRunning !== wasRunning;
  }
}
