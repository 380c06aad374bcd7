import type { Engine } from '../engine.js';
import type { Counters } from '../message/counters.js';
import type { ProviderKind, ProviderStats } from './provider-stats.js';

export interface ProviderSnapshot
  extends Pick<
    ProviderStats,
    'name' | 'requests' | 'pending' | 'errors' | 'timeouts' | 'overloads' | 'wrongAnswers' | 'totalMs'
  > {
  readonly kind: ProviderKind;
  /** Whether it has a session now, or needs none. */
  readonly isPresent: boolean;
  readonly isSilent: boolean;
  readonly regions: number;
  readonly buckets: readonly number[];
}

/** A master's counts since its start, as plain data. */
export interface Snapshot {
  /** On the wall clock. Tells one run of a master from the next. */
  readonly startedAt: number;
  readonly upMs: number;
  readonly requests: number;
  readonly pending: number;
  readonly authenticationFailures: number;
  readonly providers: readonly ProviderSnapshot[];
}

export function takeSnapshot({ agentx, dispatcher, counters }: Engine): Snapshot {
  const regions = new Map<ProviderStats, number>();
  for (const session of agentx.sessions) {
    const { size } = session.regions;
    if (size > 0) regions.set(session.stats, (regions.get(session.stats) ?? 0) + size);
  }
  const { statistics } = agentx;
  return {
    startedAt: statistics.startedAt,
    upMs: statistics.upMs,
    requests: dispatcher.requests.total,
    pending: dispatcher.backlog.size,
    authenticationFailures: Object.values(authenticationFailures(counters)).reduce((sum, count) => sum + count),
    providers: statistics.list().map((stats) => {
      const { holders, releasedAt: _, buckets, ...counts } = stats;
      return { ...counts, isPresent: holders > 0, regions: regions.get(stats) ?? 0, buckets: [...buckets] };
    }),
  };
}

/** An unknown engine ID and a wrong time are left out, since every SNMPv3 manager begins with them (RFC 3414 4). */
export function authenticationFailures(counters: Readonly<Counters>): Record<string, number> {
  return {
    unknownCommunity: counters.inBadCommunityNames,
    unknownUser: counters.unknownUserNames,
    wrongDigest: counters.wrongDigests,
    unsupportedSecurityLevel: counters.unsupportedSecLevels,
    decryptionError: counters.decryptionErrors,
  };
}
