import { setTimeout as sleep } from 'node:timers/promises';
import { describeError } from '../sdk/objects/log.js';
import { keepFixedKeys } from './config/fixed-keys.js';
import type { Config } from './config/model.js';
import { weaknessesOf } from './config/weaknesses.js';
import { createEngine, type Engine } from './engine.js';
import { Listeners } from './listeners.js';
import type { Logger } from './log/logger.js';
import { ThrottledLog } from './log/throttled-log.js';
import { OperatorError } from './operator-error.js';
import type { PluginSet } from './plugins/plugin-set.js';
import { runAsAccount } from './privileges.js';
import { State } from './state/state.js';
import type { Owner } from './state/state-folder.js';
import type { Listener } from './transport/listener.js';

/** How long a shutdown waits for the sets that have begun. */
const SET_GRACE_MS = 3000;

/** Gives a configuration anew, or throws an OperatorError. */
export type ConfigSource = () => Promise<Config>;

interface Parts {
  readonly state: State;
  readonly engine: Engine;
  readonly log: Logger;
  readonly source: ConfigSource | undefined;
  /** The user of `runAs`. */
  readonly uid: number | undefined;
}

/** Opens the state and makes the engine. Throws an OperatorError, with nothing left open, if it cannot. */
export async function openMaster(config: Config, log: Logger, source?: ConfigSource): Promise<Master> {
  const owner = await runAsAccount(config);
  const state = await openState(config, owner);
  try {
    return new Master(config, { state, engine: await createEngine(config, state, log), log, source, uid: owner?.uid });
  } catch (error) {
    await state.close();
    throw error;
  }
}

/** An engine with its state, sockets and plugins. */
export class Master {
  readonly engine: Engine;
  readonly listeners: Listeners;
  readonly reloads = { success: 0, failure: 0 };
  /** Resolves when every plugin has started or failed to. Requests are answered before that. */
  ready: Promise<void> | undefined;
  isReady = false;
  /** The one in force. */
  config: Config;
  /** Absent until there is a plugin. */
  plugins: PluginSet | undefined;
  readonly #parts: Parts;
  #control: Listener | undefined;
  /** The start and the reloads, one after another. */
  #changes: Promise<unknown> = Promise.resolve();
  #stopped: Promise<void> | undefined;

  constructor(config: Config, parts: Parts) {
    this.config = config;
    this.engine = parts.engine;
    this.listeners = new Listeners(config, parts.engine, parts.log, { uid: parts.uid, master: this });
    this.#parts = parts;
  }

  /** Opens the sockets, and begins to start the plugins. Throws an OperatorError if it cannot; then call `stop`. */
  async start(): Promise<void> {
    let announce = (_master: Master) => {};
    const started = new Promise<Master>((resolve) => {
      announce = resolve;
    });
    const opening = this.#openSockets(started);
    this.#changes = opening.catch(() => {});
    await opening;
    if (this.#stopped) throw new OperatorError('the master has stopped');
    this.engine.start();
    this.#warn(warningsOf(this.config));
    this.ready = this.#applyPlugins().then(() => {
      this.isReady = true;
    });
    announce(this);
  }

  /**
   * Takes a new configuration, and resolves to the warnings about it once its new plugins serve or have failed. Throws
   * an OperatorError, with nothing changed, if it cannot. Either way it logs the outcome.
   */
  async reload(source = this.#parts.source): Promise<string[]> {
    const { log } = this.#parts;
    const reloading = this.#changes.then(() => this.#reload(source));
    this.#changes = reloading.catch(() => {});
    const warnings = await reloading.catch((error) => {
      this.reloads.failure++;
      for (const line of describeError(error).split('\n')) log.error('%s', line);
      log.error('the configuration is not reloaded, and the previous one stays');
      throw error;
    });
    this.reloads.success++;
    this.#warn(warnings);
    await this.#applyPlugins();
    log.info('reloaded the configuration');
    return warnings;
  }

  /** `endSubagents` is called once the sets that have begun have ended, as the plugins are stopped. */
  stop(endSubagents?: () => Promise<unknown>): Promise<void> {
    this.#stopped ??= this.#stop(endSubagents);
    return this.#stopped;
  }

  async #openSockets(started: Promise<Master>): Promise<void> {
    const { config } = this;
    if (config.state !== undefined) {
      const { listenControl } = await import('./control/server.js');
      this.#control = await listenControl(config.state, started, new ThrottledLog(this.#parts.log));
    }
    await this.listeners.start(config);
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

  async #stop(endSubagents: (() => Promise<unknown>) | undefined): Promise<void> {
    const { engine, state } = this.#parts;
    const grace = sleep(SET_GRACE_MS, undefined, { ref: false });
    await Promise.race([Promise.all([engine.stop(), this.#changes]), grace]);
    // While the lock is held, or the next master's socket could be removed.
    await this.#control?.close();
    await Promise.all([this.listeners.close(), state.close(), this.plugins?.stop(), endSubagents?.()]);
    for (const connection of engine.agentx.connections) connection.close();
    await engine.close();
  }
}

function warningsOf(config: Config): string[] {
  return [...(config.warnings ?? []), ...weaknessesOf(config)];
}

async function openState(config: Config, owner: Owner | undefined): Promise<State> {
  if (config.state !== undefined) {
    const { openStateFolder } = await import('./state/state-folder.js');
    return new State(await openStateFolder(config.state, owner));
  }
  // With the same ID and the same count of boots, a recorded message would be good again after each start.
  if (config.engineId)
    throw new OperatorError('"engineId" needs a folder in which to count its boots; add "state" or --state');
  return new State();
}
