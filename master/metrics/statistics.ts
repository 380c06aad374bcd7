import { type ProviderKind, ProviderStats } from './provider-stats.js';

/** Of plugins, of other subagents and of proxy entries, each. */
export const MAX_NAMES = 500;
/** The name of all that found no room. */
const OTHERS = '(others)';
const MAX_NAME_LENGTH = 100;
/** A name that has been used keeps its place this long, so that new names reach a time series database only slowly. */
const RETENTION_MS = 3_600_000;

/** The statistics of one master's providers, by name, so that they outlast a reconnection or a restart. */
export class Statistics {
  /** On the wall clock. */
  readonly startedAt = Date.now();
  readonly #origin = performance.now();
  readonly #named: Record<ProviderKind, Map<string, ProviderStats>> = {
    master: new Map(),
    plugin: new Map(),
    agentx: new Map(),
    proxy: new Map(),
  };

  get upMs(): number {
    return performance.now() - this.#origin;
  }

  list(): ProviderStats[] {
    return Object.values(this.#named).flatMap((named) => [...named.values()]);
  }

  acquire(kind: ProviderKind, wanted: string): ProviderStats {
    const named = this.#named[kind];
    let name = labelValue(wanted);
    if (!named.has(name) && !makeRoom(named)) name = OTHERS;
    const stats = named.get(name) ?? new ProviderStats(kind, name);
    named.set(name, stats);
    if (stats.holders++ === 0) stats.isSilent = false;
    return stats;
  }

  release(stats: ProviderStats): void {
    if (--stats.holders > 0) return;
    stats.releasedAt = performance.now();
    if (stats.requests === 0) this.#named[stats.kind].delete(stats.name);
  }
}

/** A peer's text without what could steer a terminal or hide a part of the name. */
export function labelValue(text: string): string {
  const characters = [...text.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, ' ').trim()];
  if (characters.length <= MAX_NAME_LENGTH) return characters.join('');
  // The end is what tells similar names apart.
  return `${characters.slice(0, MAX_NAME_LENGTH / 2).join('')}…${characters.slice(1 - MAX_NAME_LENGTH / 2).join('')}`;
}

function makeRoom(named: Map<string, ProviderStats>): boolean {
  if (named.size - Number(named.has(OTHERS)) < MAX_NAMES) return true;
  const expiry = performance.now() - RETENTION_MS;
  for (const { name, holders, releasedAt } of named.values()) {
    if (holders === 0 && releasedAt <= expiry && name !== OTHERS) return named.delete(name);
  }
  return false;
}
