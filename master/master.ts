import { setTimeout as sleep } from 'node:timers/promises';
import type { Config } from './config/model.js';
import { createEngine } from './engine.js';
import { openListeners } from './listeners.js';
import type { Logger } from './log/logger.js';
import type { PluginDirectory } from './plugins/plugin-directory.js';

/** How long a shutdown waits for the sets that have begun. */
const SET_GRACE_MS = 3000;

export interface Master {
  /** Resolves when every plugin has started or failed to. Requests are answered before that. */
  readonly ready: Promise<void>;
  stop(): Promise<void>;
}

/** Connects an engine to its sockets and plugins. Throws an OperatorError, with nothing left open, if it cannot listen. */
export async function startMaster(config: Config, log: Logger): Promise<Master> {
  const engine = createEngine(config, log);
  let listeners: { close(): Promise<void> } | undefined;
  const directories: PluginDirectory[] = [];

  const stop = async () => {
    await Promise.race([engine.stop(), sleep(SET_GRACE_MS, undefined, { ref: false })]);
    await Promise.all([listeners?.close(), ...directories.map((directory) => directory.stop())]);
    for (const connection of engine.agentx.connections) connection.close();
  };

  try {
    listeners = await openListeners(config, engine, log);
  } catch (error) {
    await stop();
    throw error;
  }

  if (config.plugins.length > 0) {
    const { PluginDirectory } = await import('./plugins/plugin-directory.js');
    directories.push(...config.plugins.map(({ directory }) => new PluginDirectory(directory, engine.agentx, log)));
  }
  const ready = Promise.all(directories.map((directory) => directory.start())).then(() => {});
  return { ready, stop };
}
