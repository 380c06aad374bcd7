import { describeError } from '../../sdk/objects/log.js';
import type { Logger } from '../log/logger.js';
import { ThrottledLog } from '../log/throttled-log.js';
import { OperatorError } from '../operator-error.js';
import type { AgentxState } from '../sessions/agentx-state.js';
import { type Build, buildPlugin, NotAPlugin } from './build.js';
import type { PluginSource } from './discovery.js';
import { Inputs, stampOf } from './inputs.js';
import type { PluginHost } from './plugin-run.js';
import { PluginVersion } from './plugin-version.js';

const LOG_BURST = 1000;
const LOG_LINES_PER_SECOND = 100;

/** One name in a plugin directory: the version that serves, and the one that is to replace it. */
export class Plugin {
  readonly #host: PluginHost;
  readonly #log: Logger;
  readonly #leaving = new Set<Promise<void>>();
  #inputs = new Inputs();
  #files = '';
  #current: PluginVersion | undefined;
  #next: PluginVersion | undefined;
  #complaint: string | undefined;

  constructor(name: string, state: AgentxState, log: Logger) {
    this.#log = log.child({ plugin: name });
    this.#host = { state, lineage: {}, log: new ThrottledLog(this.#log, LOG_BURST, LOG_LINES_PER_SECOND) };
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
    if (changed === undefined && filesOf(source) === this.#files) return undefined;
    return [
      filesOf(source),
      changed,
      ...(await Promise.all([...source.modules, ...source.settingsFiles].map(stampOf))),
    ].join('\n');
  }

  /** Builds it, and starts the result beside the version that serves. Never rejects. */
  async deploy(source: PluginSource): Promise<void> {
    this.#inputs = new Inputs();
    this.#files = filesOf(source);
    try {
      this.#offer(await buildPlugin(source, this.#inputs));
      this.#complaint = undefined;
    } catch (error) {
      this.#dismiss(this.#next, false);
      this.#next = undefined;
      const cause = error instanceof OperatorError ? error.message : `${source.path}: ${describeError(error)}`;
      const level = error instanceof NotAPlugin ? 'warn' : 'error';
      const meanwhile = this.#current ? '; the previous version keeps serving' : '';
      if (cause !== this.#complaint) for (const line of cause.split('\n')) this.#log[level]('%s', line + meanwhile);
      this.#complaint = cause;
    }
  }

  async stop(drain: boolean): Promise<void> {
    if (drain && this.#current) this.#log.info(`${this.#current.build.source.path} was removed`);
    this.#dismiss(this.#next, false);
    this.#dismiss(this.#current, drain);
    this.#next = undefined;
    this.#current = undefined;
    await Promise.all(this.#leaving);
  }

  #offer(build: Build): void {
    if (build.identity === this.#next?.build.identity) return;
    this.#dismiss(this.#next, false);
    this.#next = undefined;
    if (build.identity === this.#current?.build.identity) return;

    const version: PluginVersion = new PluginVersion(build, this.#host, this.#log, () => {
      if (version !== this.#next) return;
      this.#dismiss(this.#current, true);
      this.#current = version;
      this.#next = undefined;
    });
    this.#next = version;
  }

  #dismiss(version: PluginVersion | undefined, drain: boolean): void {
    if (!version) return;
    const stopped = version.stop(drain).then(() => void this.#leaving.delete(stopped));
    this.#leaving.add(stopped);
  }
}

function filesOf({ modules, settingsFiles }: PluginSource): string {
  return [...modules, ...settingsFiles].join('\n');
}
