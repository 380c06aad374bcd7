import type { BundledEntry, Config } from '../config/model.js';
import type { Logger } from '../log/logger.js';
import type { AgentxState } from '../sessions/agentx-state.js';
import { bundledBuild } from './bundled-build.js';
import { Plugin } from './plugin.js';
import type { PluginDirectory } from './plugin-directory.js';

/** All the plugins of a configuration: its directories and its bundled subagents. */
export class PluginSet {
  readonly #state: AgentxState;
  readonly #log: Logger;
  readonly #directories: PluginDirectory[] = [];
  readonly #bundled: Plugin[] = [];
  readonly #shutdown = new AbortController();

  constructor(state: AgentxState, log: Logger) {
    this.#state = state;
    this.#log = log;
  }

  /** Resolves when each plugin serves or has failed once. */
  async apply({ plugins, mibs }: Pick<Config, 'plugins' | 'mibs'>): Promise<void> {
    await Promise.all(
      plugins.map((entry) => ('bundled' in entry ? this.#startBundled(entry) : this.#watch(entry.directory, mibs))),
    );
  }

  async stop(): Promise<void> {
    this.#shutdown.abort();
    await Promise.all([...this.#directories, ...this.#bundled].map((each) => each.stop()));
  }

  #startBundled(entry: BundledEntry): Promise<void> | undefined {
    const plugin = new Plugin(entry.bundled, this.#state, this.#log, this.#shutdown.signal);
    this.#bundled.push(plugin);
    plugin.offer(bundledBuild(entry));
    return plugin.tried;
  }

  async #watch(path: string, mibs: Config['mibs']): Promise<void> {
    const { PluginDirectory } = await import('./plugin-directory.js');
    if (this.#shutdown.signal.aborted) return;
    const directory = new PluginDirectory(path, this.#state, this.#log, mibs);
    this.#directories.push(directory);
    await directory.start();
  }
}
