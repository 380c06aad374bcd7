const STEPS = [100, 125, 150, 200, 250, 300, 400, 500, 600, 750];

/** The upper bounds of the buckets in milliseconds, ten to a decade from 10 µs to 75 s. One more bucket takes the rest. */
export const BOUNDS_MS: readonly number[] = [0, 1, 2, 3, 4, 5, 6].flatMap((decade) =>
  STEPS.map((step) => (step * 10 ** decade) / 10_000),
);

export function bucketOf(milliseconds: number): number {
  let low = 0;
  let high = BOUNDS_MS.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (milliseconds <= (BOUNDS_MS[middle] as number)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** In milliseconds, taking the times within a bucket to be evenly spread. Undefined if the buckets are empty. */
export function percentile(buckets: readonly number[], percent: number): number | undefined {
  let rank = (buckets.reduce((sum, count) => sum + count, 0) * percent) / 100;
  for (const [i, count] of buckets.entries()) {
    if (count > 0 && rank <= count) {
      const low = BOUNDS_MS[i - 1] ?? 0;
      return low + ((BOUNDS_MS[i] ?? low) - low) * (rank / count);
    }
    rank -= count;
  }
  return undefined;
}
