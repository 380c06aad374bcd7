import { expect, test } from 'vitest';
import { View } from '../../../master/cli/control/top/view.js';
import { BOUNDS_MS, bucketOf } from '../../../master/metrics/latency.js';

function provider(name, times, more) {
  const buckets = Array.from({ length: BOUNDS_MS.length + 1 }, () => 0);
  for (const time of times) buckets[bucketOf(time)]++;
  const counts = { requests: times.length, pending: 0, errors: 0, timeouts: 0, overloads: 0, wrongAnswers: 0 };
  return { name, kind: 'plugin', isPresent: true, buckets, ...counts, ...more };
}
const snapshot = (upMs, providers) => ({
  startedAt: 1,
  upMs,
  requests: 0,
  pending: 0,
  authenticationFailures: 0,
  providers,
});
const texts = (view, width = 100, height = 24) => view.lines(width, height).map(({ text }) => text);

test('rates and percentiles are of the last span, or on request of all the time', () => {
  const old = Array(100).fill(2000);
  const view = new View(snapshot(8000, [provider('ups', old)]), 'rate');
  view.update(snapshot(10_000, [provider('ups', [...old, ...Array(20).fill(0.45)], { timeouts: 1 })]));
  expect(view.lines(100, 24)[2]).toEqual({
    text: '    10  450µs  495µs  499µs     0        1      0    120 plugin  ups',
    style: 'alarm',
  });
  view.press('a');
  expect(texts(view)[2]).toMatch(/^ +12 +1\.7s +2\.0s/);
});

test('it fits any terminal, scrolls, and keeps the last figures when the master is away', () => {
  const many = Array.from({ length: 30 }, (_, i) => provider(`${'long '.repeat(9)}\x1b${i}`, []));
  const view = new View(snapshot(1000, many), 'name');
  for (const width of [1, 20, 40, 80]) expect(Math.max(...texts(view, width).map(({ length }) => length))).toBe(width);
  view.press('end');
  view.fail('gone');
  const lines = texts(view, 80, 10);
  expect(lines).toHaveLength(10);
  expect([lines[0], lines[8].slice(-3), lines[9].slice(0, 22)]).toEqual([
    'retrying: gone',
    ' 29',
    'q quit  ↑↓ 24-30 of 30',
  ]);
});
