import type { Master } from '../master.js';

export interface Health {
  /** `degraded`: it answers, but something that is configured does not. */
  readonly status: 'starting' | 'ok' | 'degraded';
  /** They give no cause, which may quote a plugin's secrets, since the endpoint has no authentication. */
  readonly problems: readonly string[];
}

export function healthOf(master: Master | undefined): Health {
  if (!master?.isReady) return { status: 'starting', problems: [] };
  const problems = [
    ...master.listeners.list().flatMap(({ address, isUp }) => (isUp ? [] : `${address} is not up`)),
    ...(master.plugins?.list() ?? []).flatMap(({ name, state }) =>
      state === 'failed' || state === 'restarting' ? `plugin ${name} is not serving` : [],
    ),
    ...master.engine.agentx.statistics
      .list()
      .flatMap(({ kind, name, holders, isSilent }) =>
        holders > 0 && isSilent ? `${kind} ${name} did not answer its last request` : [],
      ),
  ];
  return { status: problems.length > 0 ? 'degraded' : 'ok', problems };
}
