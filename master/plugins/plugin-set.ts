import type { BundledEntry, Config } from '../config/model.js';
import type { Logger } from '../log/logger.js';
import type { AgentxState } from '../sessions/agentx-state.js';
import { bundledBuild } from './bundled-build.js';
import { Plugin, type PluginStatus } from './plugin.js';
import type { PluginDirectory } from './plugin-directory.js';

/** All the plugins of a configuration: its directories and its bundled subagents. */
export class PluginSet {
  readonly #state: AgentxState;
  readonly #log: Logger;
  /** By path. */
  readonly #directories = new Map<string, PluginDirectory>();
  /** By name. */
  readonly #bundled = new Map<string, Plugin>();
  readonly #leaving = new Set<Promise<unknown>>();
  readonly #shutdown = new AbortController();
  #mibs: readonly string[] = [];
  #applied = 0;

  constructor(state: AgentxState, log: Logger) {
    this.#state = state;
    this.#log = log;
  }

  /** Starts, replaces and stops plugins to match. Resolves when each new one serves or has failed once. */
  async apply({ plugins, mibs = [] }: Pick<Config, 'plugins' | 'mibs'>): Promise<void> {
    const turn = ++this.#applied;
    const bundled = plugins.filter((entry) => 'bundled' in entry);
    const paths = plugins.flatMap((entry) => ('directory' in entry ? [entry.directory] : []));
    const module = paths.length > 0 ? await import('./plugin-directory.js') : undefined;
    if (this.#shutdown.signal.aborted || turn !== this.#applied) return;

    this.#mibs = mibs;
    this.#dismiss(
      this.#bundled,
      bundled.map((entry) => entry.bundled),
    );
    this.#dismiss(this.#directories, paths);
    const starting = bundled.map((entry) => this.#offer(entry));
    for (const path of paths) {
      if (!module || this.#directories.has(path)) continue;
      const directory = new module.PluginDirectory(path, this.#state, this.#log, () => this.#mibs);
      this.#directories.set(path, directory);
      starting.push(directory.start());
    }
    await Promise.all(starting);
  }

  list(): PluginStatus[] {
    const inDirectories = [...this.#directories.values()].flatMap(({ plugins }) => plugins);
    return [...this.#bundled.values(), ...inDirectories].flatMap(({ status }) => status ?? []);
  }

  async stop(): Promise<void> {
    this.#shutdown.abort();
    const running = [...this.#directories.values(), ...this.#bundled.values()];
    await Promise.all([...running.map((each) => each.stop()), ...this.#leaving]);
  }

  #offer(entry: BundledEntry): Promise<void> | undefined {
    const name = entry.bundled;
    const plugin = this.#bundled.get(name) ?? new Plugin(name, this.#state, this.#log, this.#shutdown.signal);
    this.#bundled.set(name, plugin);
    plugin.offer(bundledBuild(entry));
    return plugin.tried;
  }

  #dismiss(running: Map<string, Plugin | PluginDirectory>, wanted: readonly string[]): void {
    for (const [key, each] of running) {
      if (wanted.includes(key)) continue;
      running.delete(key);
      const stopped: Promise<unknown> = each.stop(this.#shutdown.signal).then(() => this.#leaving.delete(stopped));
      this.#leaving.add(stopped);
    }
  }
}
