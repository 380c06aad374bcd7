import type { Logger } from '../log/logger.js';
import type { Build } from './build.js';
import { type PluginHost, PluginRun } from './plugin-run.js';

const FIRST_DELAY_MS = 100;
const LAST_DELAY_MS = 30_000;
/** A run that serves this long ends a crash loop. */
const HEALTHY_MS = 30_000;
/** After this many failures in a row, no more are logged. */
const REPORTED_FAILURES = 3;

/** Keeps one build running: starts it again after each failure, more and more slowly. */
export class PluginVersion {
  readonly build: Build;
  /** Resolves when its first run serves or has failed. */
  readonly tried: Promise<void>;
  readonly #host: PluginHost;
  readonly #log: Logger;
  readonly #onServing: () => void;
  #onTried = () => {};
  #run: PluginRun | undefined;
  #timer: NodeJS.Timeout | undefined;
  #failures = 0;
  #lastFault: string | undefined;

  constructor(build: Build, host: PluginHost, log: Logger, onServing: () => void) {
    this.build = build;
    this.#host = host;
    this.#log = log;
    this.#onServing = onServing;
    this.tried = new Promise((resolve) => {
      this.#onTried = resolve;
    });
    this.#start();
  }

  async stop(drain: boolean): Promise<void> {
    clearTimeout(this.#timer);
    const run = this.#run;
    this.#run = undefined;
    await run?.stop(drain);
    this.#onTried();
  }

  #start(): void {
    const run = new PluginRun(this.build, this.#host, () => {
      const level = this.#failures < REPORTED_FAILURES ? 'info' : 'debug';
      this.#log[level](`${this.build.source.path} is serving`);
      this.#onServing();
      this.#onTried();
    });
    this.#run = run;
    run.ended.then((fault) => {
      if (fault !== undefined && this.#run === run) this.#retry(run, fault);
    });
  }

  #retry({ servingSince }: PluginRun, fault: string): void {
    if (servingSince !== undefined && performance.now() - servingSince > HEALTHY_MS) {
      this.#failures = 0;
      this.#lastFault = undefined;
    }
    this.#failures++;
    const meanwhile = this.#host.lineage.serving ? '; the previous version keeps serving' : '';
    if (this.#failures <= REPORTED_FAILURES && fault !== this.#lastFault) this.#log.error('%s', fault + meanwhile);
    else this.#log.debug('%s', fault);
    if (this.#failures === REPORTED_FAILURES) {
      this.#log.warn(
        `${this.build.source.path} keeps failing; it is tried again at least every ${LAST_DELAY_MS / 1000} s, without further reports`,
      );
    }
    this.#lastFault = fault;
    this.#timer = setTimeout(() => this.#start(), Math.min(FIRST_DELAY_MS * 2 ** (this.#failures - 1), LAST_DELAY_MS));
    this.#onTried();
  }
}
