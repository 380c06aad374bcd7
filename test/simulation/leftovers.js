import { vi } from 'vitest';
import { ProxyProvider } from '../../master/proxy/proxy-provider.js';
import { Session } from '../../master/sessions/session.js';

function hasRegionOf(registry, kind) {
  for (const context of registry.contexts()) {
    for (let segment = registry.segment(context, []); segment; segment = registry.segment(context, segment.end)) {
      if (segment.region.provider instanceof kind) return true;
    }
  }
  return false;
}

/** The kinds of thing that an engine still holds. `sessions` and `agents` are those it has had, and all have gone. */
export function leftovers({ agentx, dispatcher }, sessions, agents) {
  const { registry, indexes, capabilities } = agentx;
  const held = {
    regions: agentx.regionCount || hasRegionOf(registry, Session),
    mounts: hasRegionOf(registry, ProxyProvider),
    links: agents.some(({ links }) => links.size),
    statistics: agentx.statistics.list().some(({ kind, holders }) => kind !== 'master' && holders),
    indexes: sessions.some((session) => indexes.countOf(session)),
    capabilities: sessions.some((session) => capabilities.countOf(session)),
    sessions: agentx.sessionCount || agentx.connections.size || sessions.some(({ isOpen }) => isOpen),
    backlog: dispatcher.backlog.size || dispatcher.backlog.bytes,
    loads:
      sessions.some(({ load }) => load.reads || load.bytes) || agentx.statistics.list().some(({ pending }) => pending),
    timers: vi.getTimerCount(),
  };
  return Object.keys(held).filter((kind) => held[kind]);
}
