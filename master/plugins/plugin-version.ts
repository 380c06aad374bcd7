import type { Logger } from '../log/logger.js';
import { ThrottledLog } from '../log/throttled-log.js';
import type { Build } from './build.js';
import { type PluginHost, PluginRun } from './plugin-run.js';

const FIRST_DELAY_MS = 100;
const LAST_DELAY_MS = 30_000;
/** A run that serves this long ends a crash loop. */
const HEALTHY_MS = 30_000;
/** After this many failures in a row, all that concerns it is logged at the debug level. */
const REPORTED_FAILURES = 3;
const OUTPUT_BURST = 1000;
const OUTPUT_LINES_PER_SECOND = 100;

/** Keeps one build running: starts it again after each failure, more and more slowly. */
export class PluginVersion {
  readonly build: Build;
  /** Resolves when its first run serves or has failed. */
  readonly tried: Promise<void>;
  readonly #host: PluginHost;
  readonly #log: Logger;
  /** For what it prints, and for the faults of its sessions. */
  readonly #output: ThrottledLog;
  readonly #onServing: () => void;
  #onTried = () => {};
  #run: PluginRun | undefined;
  /** Until the next start, or until the run counts as healthy. */
  #timer: NodeJS.Timeout | undefined;
  #failures = 0;
  #lastFault: string | undefined;

  constructor(build: Build, host: PluginHost, log: Logger, onServing: () => void) {
    this.build = build;
    this.#host = host;
    this.#log = log;
    this.#output = new ThrottledLog(log, OUTPUT_BURST, OUTPUT_LINES_PER_SECOND);
    this.#onServing = onServing;
    this.tried = new Promise((resolve) => {
      this.#onTried = resolve;
    });
    this.#start();
  }

  get hasFailed(): boolean {
    return this.#failures > 0;
  }

  async stop(hurry: AbortSignal): Promise<void> {
    clearTimeout(this.#timer);
    const run = this.#run;
    this.#run = undefined;
    await run?.stop(hurry);
    this.#onTried();
  }

  #start(): void {
    const run = new PluginRun(this.build, this.#host, this.#output, () => {
      this.#log[this.#output.muted ? 'debug' : 'info'](`${this.build.source.path} is serving`);
      if (this.#failures > 0) this.#timer = setTimeout(() => this.#recover(), HEALTHY_MS);
      this.#onServing();
      this.#onTried();
    });
    this.#run = run;
    run.ended.then((fault) => {
      if (fault !== undefined && this.#run === run) this.#retry(fault);
    });
  }

  #recover(): void {
    if (this.#output.muted) this.#log.info(`${this.build.source.path} has recovered, and is serving`);
    this.#output.muted = false;
    this.#failures = 0;
    this.#lastFault = undefined;
  }

  #retry(fault: string): void {
    clearTimeout(this.#timer);
    this.#failures++;
    const meanwhile = this.#host.lineage.serving ? '; the previous version keeps serving' : '';
    if (!this.#output.muted && fault !== this.#lastFault) this.#log.error('%s', fault + meanwhile);
    else this.#log.debug('%s', fault);
    if (this.#failures === REPORTED_FAILURES) {
      this.#output.muted = true;
      this.#log.warn(
        `${this.build.source.path} keeps failing; it is tried again at least every ${LAST_DELAY_MS / 1000} s, without further reports`,
      );
    }
    this.#lastFault = fault;
    const { history } = this.#host;
    history.lastError = { message: fault, at: new Date() };
    const restart = () => {
      history.restarts++;
      this.#start();
    };
    this.#timer = setTimeout(restart, Math.min(FIRST_DELAY_MS * 2 ** (this.#failures - 1), LAST_DELAY_MS));
    this.#onTried();
  }
}
