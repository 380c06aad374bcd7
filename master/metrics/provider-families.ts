import { type Family, family, type Sample } from './family.js';
import { BOUNDS_MS } from './latency.js';
import type { ProviderSnapshot } from './snapshot.js';

const DURATION = 'agentxd_dispatch_duration_seconds';
/** Each bucket is a time series for each subagent, so Prometheus gets fewer than `top`. */
const EXPORTED_MS = new Set([0.1, 0.25, 0.5, 1, 2.5, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000]);

const labelsOf = ({ kind, name }: ProviderSnapshot) => ({ kind, subagent: name });

export function providerFamilies(providers: readonly ProviderSnapshot[]): Family[] {
  const each = (some: readonly ProviderSnapshot[], read: (provider: ProviderSnapshot) => number) =>
    some.map((provider) => ({ labels: labelsOf(provider), value: read(provider) }));
  const remote = providers.filter(({ kind }) => kind !== 'master');
  const subagents = remote.filter(({ kind }) => kind !== 'proxy');
  const errors = providers.flatMap((provider) =>
    Object.entries({ error: provider.errors, overload: provider.overloads, wrongAnswer: provider.wrongAnswers }).map(
      ([reason, value]) => ({ labels: { ...labelsOf(provider), reason }, value }),
    ),
  );
  return [
    family(
      'agentxd_dispatch_requests_total',
      'Requests to a subagent.',
      each(providers, (one) => one.requests),
    ),
    family(
      'agentxd_dispatch_timeouts_total',
      'Requests that a subagent did not answer in time.',
      each(remote, (one) => one.timeouts),
    ),
    family('agentxd_dispatch_errors_total', 'Requests to a subagent that failed, other than by a timeout.', errors),
    family(
      'agentxd_dispatch_queue_depth',
      'Requests that wait for a subagent.',
      each(remote, (one) => one.pending),
    ),
    {
      name: DURATION,
      help: 'Time until a subagent answered or timed out, with the wait in its queue.',
      type: 'histogram',
      values: remote.flatMap(histogram),
    },
    family(
      'agentxd_subagent_up',
      'Whether a subagent has a session.',
      each(subagents, (one) => Number(one.isPresent)),
    ),
    family(
      'agentxd_subagent_regions',
      'Regions that a subagent has registered.',
      each(subagents, (one) => one.regions),
    ),
  ];
}

function histogram(provider: ProviderSnapshot): Sample[] {
  const labels = labelsOf(provider);
  const samples: Sample[] = [];
  let count = 0;
  for (const [i, inBucket] of provider.buckets.entries()) {
    const bound = BOUNDS_MS[i];
    count += inBucket;
    if (bound !== undefined && !EXPORTED_MS.has(bound)) continue;
    const le = bound === undefined ? '+Inf' : String(bound / 1000);
    samples.push({ metricName: `${DURATION}_bucket`, labels: { ...labels, le }, value: count });
  }
  return [
    ...samples,
    { metricName: `${DURATION}_sum`, labels, value: provider.totalMs / 1000 },
    { metricName: `${DURATION}_count`, labels, value: count },
  ];
}
