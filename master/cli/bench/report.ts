import { aligned, duration, plural } from '../control/text.js';
import type { Figures, Run } from './phases.js';

/** Above this share of its time, the command itself may be what limits throughput. */
const SATURATED = 0.9;

const whole = (value: number) => value.toLocaleString('en', { maximumSignificantDigits: 3 });

export function reportLines(figures: Figures, show: (oid: string) => string): string[] {
  const { instances, unwalked, latency, throughput, walk, slowest, division } = figures;
  const row = (title: string, { perSecond, p50, p90, p99, max }: Run) => [
    title,
    whole(perSecond),
    ...[p50, p90, p99, max].map(duration),
  ];
  const failures = latency.failures + throughput.failures;
  const misses = latency.misses + throughput.misses;
  return [
    `${plural(instances, 'instance')}, read in turn`,
    '',
    ...aligned([
      ['Get', 'requests/s', 'p50', 'p90', 'p99', 'max'],
      row('1 in flight', latency),
      row(`${throughput.inFlight} in flight`, throughput),
    ]),
    `Walks: ${whole(walk.varbindsPerSecond)} varbinds/s`,
    '',
    ...aligned([
      ['mean', 'max', 'reads', 'slowest instances'],
      ...slowest.map(({ oid, mean, max, reads }) => [duration(mean), duration(max), `${reads}`, show(oid)]),
    ]),
    ...(division ? ['', `A Get takes ${duration(latency.mean)} on average:`, ...shares(division, latency.mean)] : []),
    ...[
      ...unwalked,
      failures > 0 && `${plural(failures, 'request')} failed: ${latency.firstFailure ?? throughput.firstFailure}`,
      misses > 0 && `${plural(misses, 'request')} found no value, since the instance had gone`,
      throughput.generatorLoad > SATURATED && 'this command was always busy, so the agent may manage more requests',
    ].flatMap((note) => (note ? `note: ${note}` : [])),
  ];
}

function shares({ manager, master, channel, callback }: NonNullable<Figures['division']>, mean: number): string[] {
  const parts: [number | undefined, string][] = [
    [callback, "callback, with the SDK's look-up"],
    [channel, callback === undefined ? 'channel and program' : 'channel'],
    [master, 'master'],
    [manager, 'loopback and this command'],
  ];
  return aligned(
    parts.flatMap(([time, what]) =>
      time === undefined ? [] : [['', duration(time), `${Math.round((100 * time) / mean)}%`, what]],
    ),
  );
}
