import { setTimeout as sleep } from 'node:timers/promises';
import { describeError } from '../sdk/objects/log.js';
import { keepFixedKeys } from './config/fixed-keys.js';
import type { Config } from './config/model.js';
import { weaknessesOf } from './config/weaknesses.js';
import { createEngine, type Engine } from './engine.js';
import { type Listeners, openListeners } from './listeners.js';
import type { Logger } from './log/logger.js';
import { OperatorError } from './operator-error.js';
import type { PluginSet } from './plugins/plugin-set.js';
import { runAsAccount } from './privileges.js';
import { State } from './state/state.js';

/** How long a shutdown waits for the sets that have begun. */
const SET_GRACE_MS = 3000;

/** Gives a configuration anew, or throws an OperatorError. */
export type ConfigSource = () => Promise<Config>;

interface Parts {
  readonly state: State;
  readonly engine: Engine;
  readonly listeners: Listeners;
  readonly log: Logger;
  readonly source: ConfigSource | undefined;
}

/** Connects an engine to its state, sockets and plugins. Throws an OperatorError, with nothing left open, if it cannot. */
export async function startMaster(config: Config, log: Logger, source?: ConfigSource): Promise<Master> {
  const state = await openState(config);
  let engine: Engine | undefined;
  try {
    engine = await createEngine(config, state, log);
    return new Master(config, { state, engine, listeners: await openListeners(config, engine, log), log, source });
  } catch (error) {
    await engine?.stop();
    await Promise.all([state.close(), engine?.close()]);
    throw error;
  }
}

/** A master that serves. */
export class Master {
  readonly engine: Engine;
  readonly listeners: Listeners;
  /** Resolves when every plugin has started or failed to. Requests are answered before that. */
  readonly ready: Promise<void>;
  /** The one in force. */
  config: Config;
  /** Absent until there is a plugin. */
  plugins: PluginSet | undefined;
  readonly #parts: Parts;
  #reloads: Promise<unknown> = Promise.resolve();
  #stopped: Promise<void> | undefined;

  constructor(config: Config, parts: Parts) {
    this.config = config;
    this.engine = parts.engine;
    this.listeners = parts.listeners;
    this.#parts = parts;
    this.engine.start();
    this.#warn(warningsOf(config));
    this.ready = this.#applyPlugins();
  }

  /**
   * Takes a new configuration, and resolves to the warnings about it once its new plugins serve or have failed. Throws
   * an OperatorError, with nothing changed, if it cannot. Either way it logs the outcome.
   */
  async reload(source = this.#parts.source): Promise<string[]> {
    const { log } = this.#parts;
    const reloading = this.#reloads.then(() => this.#reload(source));
    this.#reloads = reloading.catch(() => {});
    const warnings = await reloading.catch((error) => {
      for (const line of describeError(error).split('\n')) log.error('%s', line);
      log.error('the configuration is not reloaded, and the previous one stays');
      throw error;
    });
    this.#warn(warnings);
    await this.#applyPlugins();
    log.info('reloaded the configuration');
    return warnings;
  }

  stop(): Promise<void> {
    this.#stopped ??= this.#stop();
    return this.#stopped;
  }

  async #reload(source: ConfigSource | undefined): Promise<string[]> {
    if (!source) throw new OperatorError('this master was not started from a file, so it has none to read again');
    const { config, warnings } = keepFixedKeys(await source(), this.config);
    await this.listeners.change(config, () => {
      if (this.#stopped) throw new OperatorError('the master is stopping');
      this.engine.configure(config);
      this.config = config;
    });
    const { log, state } = this.#parts;
    log.level = config.log.level;
    // It may have displaced stored rows.
    await state.save().catch((error) => warnings.push(describeError(error)));
    return [...warnings, ...warningsOf(config)];
  }

  async #applyPlugins(): Promise<void> {
    if (!this.plugins && this.config.plugins.length === 0) return;
    const { PluginSet } = await import('./plugins/plugin-set.js');
    if (this.#stopped) return;
    this.plugins ??= new PluginSet(this.engine.agentx, this.#parts.log);
    await this.plugins.apply(this.config);
  }

  #warn(warnings: readonly string[]): void {
    for (const warning of warnings) this.#parts.log.warn('%s', warning);
  }

  async #stop(): Promise<void> {
    const { engine, listeners, state } = this.#parts;
    const grace = sleep(SET_GRACE_MS, undefined, { ref: false });
    await Promise.race([Promise.all([engine.stop(), this.#reloads]), grace]);
    await Promise.all([listeners.close(), state.close(), this.plugins?.stop()]);
    for (const connection of engine.agentx.connections) connection.close();
    await engine.close();
  }
}

function warningsOf(config: Config): string[] {
  return [...(config.warnings ?? []), ...weaknessesOf(config)];
}

async function openState(config: Config): Promise<State> {
  if (config.state !== undefined) {
    const { openStateFolder } = await import('./state/state-folder.js');
    return new State(await openStateFolder(config.state, await runAsAccount(config)));
  }
  // With the same ID and the same count of boots, a recorded message would be good again after each start.
  if (config.engineId)
    throw new OperatorError('"engineId" needs a folder in which to count its boots; add "state" or --state');
  return new State();
}
