import { setTimeout as sleep } from 'node:timers/promises';
import { DEFAULT_TIMEOUT } from '../../sdk/agentx/pdu.js';
import { describeError } from '../../sdk/objects/log.js';
import type { ThrottledLog } from '../log/throttled-log.js';
import type { AgentxState } from '../sessions/agentx-state.js';
import { Cohort, type Lineage } from '../sessions/cohort.js';
import type { Build } from './build.js';
import { type Isolate, overMemoryLimit } from './isolates/isolate.js';
import { startIsolate } from './isolates/start-isolate.js';
import { HEARTBEAT_MS, type Report } from './runner/messages.js';
import { SourceLocator } from './source-locator.js';

/** How long clean-up may take before the isolate is killed. */
const STOP_GRACE_MS = 3000;
/** A program does not say when it is ready. It is taken to be once it has a region and has been quiet this long. */
const COMMAND_QUIET_MS = 200;
/** Seconds of silence, on top of the longest that a callback may take, after which a plugin is taken to spin. */
const SPIN_MARGIN = 2;
const DRAIN_POLL_MS = 20;

export interface PluginHistory {
  restarts: number;
  /** Of the run that was heard last, if it is timed. */
  readingMs?: number;
  lastError?: { readonly message: string; readonly at: Date };
}

/** What the runs of all versions of one plugin share. */
export interface PluginHost {
  readonly state: AgentxState;
  readonly lineage: Lineage;
  readonly history: PluginHistory;
}

/** One run of one build, from its start to its end, with a watchdog. */
export class PluginRun {
  /** Resolves, once nothing of it is left, with `FILE[:LINE]: cause`; or with undefined if it was stopped. */
  readonly ended: Promise<string | undefined>;
  readonly #build: Build;
  readonly #log: ThrottledLog;
  readonly #history: PluginHistory;
  readonly #cohort: Cohort;
  readonly #locator: SourceLocator;
  readonly #onServing: () => void;
  #isolate: Isolate | undefined;
  #fault: string | undefined;
  /** Set once its module has loaded. */
  #setup: { readonly place: string | undefined } | undefined;
  #hasServed = false;
  #stopping = false;
  #over = false;
  #quiet: NodeJS.Timeout | undefined;
  // Counted in ticks, not by the clock, so that a master that was held up does not blame its plugins.
  #ticks = 0;
  #heardAt = 0;

  constructor(build: Build, { state, lineage, history }: PluginHost, log: ThrottledLog, onServing: () => void) {
    this.#build = build;
    this.#history = history;
    this.#log = log;
    this.#cohort = new Cohort(state, lineage);
    this.#locator = new SourceLocator(build.bundle);
    this.#onServing = onServing;
    if (!build.bundle) this.#cohort.onActivity = () => this.#awaitQuiet();
    this.ended = this.#run(state);
  }

  /** Takes it out of service. It first finishes the requests and the set that it has begun, until `hurry` aborts. */
  async stop(hurry: AbortSignal): Promise<void> {
    this.#stopping = true;
    this.#cohort.retire();
    // Each request has a timeout, so this ends.
    while (!hurry.aborted && !this.#over && !this.#cohort.isIdle) await sleep(DRAIN_POLL_MS);
    const timer = setTimeout(() => this.#isolate?.kill(), STOP_GRACE_MS);
    if (!this.#hasServed) this.#isolate?.kill();
    else this.#isolate?.stop();
    await this.ended;
    clearTimeout(timer);
  }

  async #run(state: AgentxState): Promise<string | undefined> {
    const watchdog = setInterval(() => this.#tick(), HEARTBEAT_MS);
    try {
      this.#isolate = await startIsolate(
        this.#build,
        state,
        { faults: this.#log, cohort: this.#cohort },
        {
          report: (report) => this.#hear(report),
          output: (level, line) => this.#log.write(level, this.#locator.translate(line)),
        },
      );
      if (this.#stopping || this.#fault) this.#isolate.kill();
      this.#fail(await this.#isolate.ended);
    } catch (error) {
      this.#fail(describeError(error));
    }
    this.#over = true;
    clearInterval(watchdog);
    clearTimeout(this.#quiet);
    for (const connection of this.#cohort.connections) connection.close();
    this.#cohort.retire();
    return this.#stopping ? undefined : this.#fault;
  }

  /** A plugin can write to its supervisor's channel, so nothing in a report is taken on trust. */
  #hear(report: Report | undefined): void {
    if (report?.kind === 'ready') this.#serve();
    else if (report?.kind === 'loaded') {
      this.#setup = { place: typeof report.frame === 'string' ? this.#locator.locate(report.frame) : undefined };
    } else if (report?.kind === 'heartbeat') {
      this.#heardAt = this.#ticks;
      if (typeof report.readingMs === 'number') this.#history.readingMs = report.readingMs;
      if (typeof report.memory === 'number') this.#checkMemory(report.memory);
    } else if (typeof report?.message === 'string' && typeof report.stack === 'string') {
      const message = this.#locator.translate(report.message);
      const place = this.#locator.locate(report.stack);
      // It is about to end in good order. If it does not, the next tick kills it.
      if (report.kind === 'failed') this.#blame(message, place);
      else if (['debug', 'info', 'warn', 'error'].includes(report.level))
        this.#log.write(report.level, place ? `${place}: ${message}` : message);
    }
  }

  #serve(): void {
    if (this.#hasServed || this.#stopping || this.#fault) return;
    try {
      this.#cohort.promote();
    } catch (error) {
      this.#fail(describeError(error));
      return;
    }
    this.#hasServed = true;
    this.#heardAt = this.#ticks;
    this.#onServing();
  }

  #awaitQuiet(): void {
    clearTimeout(this.#quiet);
    if (!this.#hasServed && this.#cohort.hasRegions) this.#quiet = setTimeout(() => this.#serve(), COMMAND_QUIET_MS);
  }

  #tick(): void {
    this.#ticks++;
    const { bundle, settings } = this.#build;
    const seconds = (since: number) => ((this.#ticks - since) * HEARTBEAT_MS) / 1000;
    if (this.#fault) this.#isolate?.kill();
    this.#isolate?.survey();
    this.#checkMemory(this.#isolate?.memory?.());

    if (!this.#hasServed) {
      if (seconds(0) < settings.startTimeout) return;
      // A program that never stops sending notifications is never quiet.
      if (!bundle && this.#cohort.hasRegions) this.#serve();
      else {
        const what = bundle ? `${this.#setup ? 'setup' : 'loading'} did not finish` : 'it registered nothing';
        this.#fail(`${what} within ${settings.startTimeout} s; mend it or raise "startTimeout"`, this.#setup?.place);
      }
    } else if (!bundle) {
      if (this.#cohort.sessions.length > 0) this.#heardAt = this.#ticks;
      else if (seconds(this.#heardAt) > SPIN_MARGIN) this.#fail('it has lost its session');
    } else if (
      seconds(this.#heardAt) > DEFAULT_TIMEOUT &&
      seconds(this.#heardAt) > this.#longestTimeout() + SPIN_MARGIN
    ) {
      this.#fail(
        `it was blocked for ${Math.floor(seconds(this.#heardAt))} s; look for an endless loop or a slow synchronous call`,
      );
    }
  }

  #longestTimeout(): number {
    return this.#cohort.regions.reduce((longest, { seconds }) => Math.max(longest, seconds), DEFAULT_TIMEOUT);
  }

  #checkMemory(bytes: number | undefined): void {
    const { memory } = this.#build.settings;
    if (bytes !== undefined && bytes > memory) this.#fail(overMemoryLimit(memory));
  }

  #fail(cause: string, place?: string): void {
    this.#blame(cause, place);
    if (!this.#over) this.#isolate?.kill();
  }

  /** The first cause is the one that counts. */
  #blame(cause: string, place = this.#build.source.path): void {
    this.#fault ??= `${place}: ${cause}`;
  }
}
