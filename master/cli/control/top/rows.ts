import { percentile } from '../../../metrics/latency.js';
import { failuresOf } from '../../../metrics/provider-stats.js';
import type { ProviderSnapshot, Snapshot } from '../../../metrics/snapshot.js';

export interface Row {
  readonly name: string;
  readonly kind: string;
  readonly isPresent: boolean;
  /** This and the percentiles, in milliseconds, are of the span. The counts are since the master's start. */
  readonly rate: number;
  readonly p50: number | undefined;
  readonly p95: number | undefined;
  readonly p99: number | undefined;
  readonly queue: number;
  readonly timeouts: number;
  readonly errors: number;
  readonly requests: number;
  /** Whether it had a timeout in the span. */
  readonly isLate: boolean;
}

export interface Reading {
  readonly snapshot: Snapshot;
  /** Undefined if the span is all the time since the start. */
  readonly seconds: number | undefined;
  readonly rate: number;
  readonly rows: readonly Row[];
}

/** Each puts the highest first. */
export const ORDERS = {
  rate: (row: Row) => row.rate,
  latency: (row: Row) => row.p99 ?? -1,
  timeouts: (row: Row) => row.timeouts,
  queue: (row: Row) => row.queue,
  name: () => 0,
};
export type Order = keyof typeof ORDERS;

const keyOf = ({ kind, name }: ProviderSnapshot) => `${kind} ${name}`;
const byName = new Intl.Collator('en', { numeric: true }).compare;

/** What has happened since an earlier snapshot, or since the start if there is none of the same run. */
export function compare(snapshot: Snapshot, earlier: Snapshot | undefined, order: Order): Reading {
  const base = earlier?.startedAt === snapshot.startedAt ? earlier : undefined;
  const seconds = Math.max(snapshot.upMs - (base?.upMs ?? 0), 1) / 1000;
  const before = new Map(base?.providers.map((provider) => [keyOf(provider), provider]));
  const rows = snapshot.providers.map((provider) => rowOf(provider, before.get(keyOf(provider)), seconds));
  const rank = ORDERS[order];
  rows.sort((a, b) => rank(b) - rank(a) || byName(a.name, b.name));
  return { snapshot, seconds: base && seconds, rate: (snapshot.requests - (base?.requests ?? 0)) / seconds, rows };
}

function rowOf(now: ProviderSnapshot, earlier: ProviderSnapshot | undefined, seconds: number): Row {
  // Its name may have been forgotten and come back.
  const base = earlier && earlier.requests <= now.requests ? earlier : undefined;
  const buckets = now.buckets.map((count, i) => count - (base?.buckets[i] ?? 0));
  return {
    name: now.name,
    kind: now.kind,
    isPresent: now.isPresent,
    rate: (now.requests - (base?.requests ?? 0)) / seconds,
    p50: percentile(buckets, 50),
    p95: percentile(buckets, 95),
    p99: percentile(buckets, 99),
    queue: now.pending,
    timeouts: now.timeouts,
    errors: failuresOf(now),
    requests: now.requests,
    isLate: now.timeouts > (base?.timeouts ?? 0),
  };
}
