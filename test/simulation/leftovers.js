import { vi } from 'vitest';
import { Session } from '../../master/sessions/session.js';

function registersSubagents(registry, context) {
  for (let segment = registry.segment(context, []); segment; segment = registry.segment(context, segment.end)) {
    if (segment.region.provider instanceof Session) return true;
  }
  return false;
}

/** The kinds of thing that an engine still holds. `sessions` are those that it has had, and all have gone. */
export function leftovers({ agentx, dispatcher }, sessions) {
  const { registry, indexes, capabilities } = agentx;
  const held = {
    regions: agentx.regionCount || [...registry.contexts()].some((context) => registersSubagents(registry, context)),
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
