import { setTimeout as sleep } from 'node:timers/promises';
import type { Config } from './config/model.js';
import { weaknessesOf } from './config/weaknesses.js';
import { createEngine, type Engine } from './engine.js';
import { openListeners } from './listeners.js';
import type { Logger } from './log/logger.js';
import { OperatorError } from './operator-error.js';
import type { PluginSet } from './plugins/plugin-set.js';
import { runAsAccount } from './privileges.js';
import { State } from './state/state.js';

/** How long a shutdown waits for the sets that have begun. */
const SET_GRACE_MS = 3000;

export interface Master {
  readonly engineId: Buffer;
  /** Resolves when every plugin has started or failed to. Requests are answered before that. */
  readonly ready: Promise<void>;
  stop(): Promise<void>;
}

/** Connects an engine to its state, sockets and plugins. Throws an OperatorError, with nothing left open, if it cannot. */
export async function startMaster(config: Config, log: Logger): Promise<Master> {
  const state = await openState(config);
  let engine: Engine | undefined;
  let listeners: { close(): Promise<void> } | undefined;
  let plugins: PluginSet | undefined;

  const stop = async () => {
    await Promise.race([engine?.stop(), sleep(SET_GRACE_MS, undefined, { ref: false })]);
    await Promise.all([listeners?.close(), state.close(), plugins?.stop()]);
    for (const connection of engine?.agentx.connections ?? []) connection.close();
    await engine?.close();
  };

  try {
    engine = await createEngine(config, state, log);
    listeners = await openListeners(config, engine, log);
  } catch (error) {
    await stop();
    throw error;
  }
  engine.start();
  for (const warning of [...(config.warnings ?? []), ...weaknessesOf(config)]) log.warn('%s', warning);

  const { agentx, id } = engine;
  if (config.plugins.length > 0) {
    const { PluginSet } = await import('./plugins/plugin-set.js');
    plugins = new PluginSet(agentx, log);
  }
  const ready = Promise.resolve(plugins?.apply(config));
  return { engineId: id, ready, stop };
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
