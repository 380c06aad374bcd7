import { stat } from 'node:fs/promises';
import { isDeepStrictEqual } from 'node:util';
import { describeError } from '../../sdk/objects/log.js';
import type { Logger } from '../log/logger.js';
import { OperatorError } from '../operator-error.js';
import type { AgentxState } from '../sessions/agentx-state.js';
import { type Build, buildPlugin, NotAPlugin } from './build.js';
import type { PluginSource } from './discovery.js';
import { Inputs, stampOf } from './inputs.js';
import type { PluginHost } from './plugin-run.js';
import { PluginVersion } from './plugin-version.js';

/** A failed build is tried again, since its cause may lie in no file that it read: a package half installed, say. */
const FIRST_RETRY_MS = 2000;
const LAST_RETRY_MS = 60_000;

/** As `agentxd status --json` prints it. */
export interface PluginStatus {
  readonly name: string;
  readonly path: string;
  /** `failed`: it cannot be built, and has no earlier version. */
  readonly state: 'starting' | 'serving' | 'restarting' | 'failed';
  /** Whether an earlier version serves in place of what its files now hold. */
  readonly outdated: boolean;
  readonly isolation: 'worker' | 'process' | null;
  readonly restarts: number;
  readonly lastError: string | null;
  readonly lastErrorAt: string | null;
}

/** One name in a plugin directory: the version that serves, and the one that is to replace it. */
export class Plugin {
  readonly #host: PluginHost;
  readonly #log: Logger;
  readonly #leaving = new Set<Promise<void>>();
  readonly #shutdown: AbortSignal;
  #inputs = new Inputs();
  #files: readonly string[] = [];
  #failedBuilds = 0;
  #retryAt = Number.POSITIVE_INFINITY;
  #current: PluginVersion | undefined;
  #next: PluginVersion | undefined;
  #complaint: string | undefined;
  #isSkipped = false;

  /** Once `shutdown` aborts, a version that is leaving no longer waits for the requests that it has begun. */
  constructor(name: string, state: AgentxState, log: Logger, shutdown: AbortSignal) {
    this.#shutdown = shutdown;
    this.#log = log.child({ plugin: name });
    this.#host = { state, lineage: { name }, history: { restarts: 0 } };
  }

  /** Undefined if its files are no plugin. */
  get status(): PluginStatus | undefined {
    const { lineage, history } = this.#host;
    const version = this.#current ?? this.#next;
    if (!version && this.#isSkipped) return undefined;
    const waiting = version?.hasFailed ? 'restarting' : 'starting';
    return {
      name: lineage.name,
      path: version?.build.source.path ?? this.#files[0] ?? '',
      state: lineage.serving ? 'serving' : !version && this.#complaint ? 'failed' : waiting,
      outdated: this.#current !== undefined && (this.#next ?? this.#complaint) !== undefined,
      isolation: version?.build.settings.isolation ?? null,
      restarts: history.restarts,
      lastError: history.lastError?.message ?? null,
      lastErrorAt: history.lastError?.at.toISOString() ?? null,
    };
  }

  get readingMs(): number | undefined {
    return this.#host.history.readingMs;
  }

  /** What its last build depends on. */
  get paths(): string[] {
    return this.#inputs.paths;
  }

  /** Resolves when its newest version serves or has failed once. */
  get tried(): Promise<void> | undefined {
    return this.#next?.tried;
  }

  /** Undefined if it was built from these files as they are. Otherwise a text that stays the same while they do. */
  async changes(source: PluginSource): Promise<string | undefined> {
    const changed = await this.#inputs.changes();
    const files = filesOf(source);
    if (changed === undefined && isDeepStrictEqual(files, this.#files) && performance.now() < this.#retryAt)
      return undefined;
    return [...files, changed, ...(await Promise.all(files.map(stampOf)))].join('\n');
  }

  /** Whether a file has gone or been emptied, as happens for a moment while one is replaced. */
  async seemsIncomplete(source: PluginSource): Promise<boolean> {
    const files = filesOf(source);
    const stats = await Promise.all(files.map((file) => stat(file).catch(() => undefined)));
    return this.#files.some((file) => !files.includes(file)) || stats.some((each) => each?.isFile() && each.size === 0);
  }

  /** Builds it, and starts the result beside the version that serves. Never rejects. */
  async deploy(source: PluginSource, mibs: readonly string[]): Promise<void> {
    this.#inputs = new Inputs();
    this.#files = filesOf(source);
    this.#retryAt = Number.POSITIVE_INFINITY;
    try {
      this.offer(await buildPlugin(source, this.#inputs, mibs));
      this.#complaint = undefined;
      this.#failedBuilds = 0;
    } catch (error) {
      this.#dismiss(this.#next);
      this.#next = undefined;
      if (!(error instanceof NotAPlugin))
        this.#retryAt = performance.now() + Math.min(FIRST_RETRY_MS * 2 ** this.#failedBuilds++, LAST_RETRY_MS);
      const cause = error instanceof OperatorError ? error.message : `${source.path}: ${describeError(error)}`;
      const level = error instanceof NotAPlugin ? 'warn' : 'error';
      const meanwhile = this.#current ? '; the previous version keeps serving' : '';
      if (cause !== this.#complaint) for (const line of cause.split('\n')) this.#log[level]('%s', line + meanwhile);
      this.#complaint = cause;
      this.#isSkipped = error instanceof NotAPlugin;
      this.#host.history.lastError = { message: cause, at: new Date() };
    }
  }

  async stop(): Promise<void> {
    if (this.#current && !this.#shutdown.aborted) this.#log.info(`${this.#current.build.source.path} was removed`);
    this.#dismiss(this.#next);
    this.#dismiss(this.#current);
    this.#next = undefined;
    this.#current = undefined;
    await Promise.all(this.#leaving);
  }

  /** Starts a build beside the version that serves, unless it is that version. */
  offer(build: Build): void {
    if (build.identity === this.#next?.build.identity) return;
    this.#dismiss(this.#next);
    this.#next = undefined;
    if (build.identity === this.#current?.build.identity) return;

    const version: PluginVersion = new PluginVersion(build, this.#host, this.#log, () => {
      if (version !== this.#next) return;
      this.#dismiss(this.#current);
      this.#current = version;
      this.#next = undefined;
    });
    this.#next = version;
  }

  #dismiss(version: PluginVersion | undefined): void {
    if (!version) return;
    const stopped = version.stop(this.#shutdown).then(() => void this.#leaving.delete(stopped));
    this.#leaving.add(stopped);
  }
}

function filesOf({ modules, settingsFiles }: PluginSource): string[] {
  return [...modules, ...settingsFiles];
}
