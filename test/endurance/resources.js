import { readdirSync, readFileSync } from 'node:fs';

/** What a process holds, by Linux's account. */
export function resourcesOf(pid) {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  const field = (name) => Number(new RegExp(`${name}:\\s+(\\d+)`).exec(status)[1]);
  return {
    megabytes: Math.round(field('VmRSS') / 1024),
    descriptors: readdirSync(`/proc/${pid}/fd`).length,
    threads: field('Threads'),
    children: readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').length - 1,
  };
}

export function percentile(values, percent) {
  return values.toSorted((a, b) => a - b)[Math.ceil((values.length * percent) / 100) - 1];
}

/** The median of one resource over the second quarter of some samples, when all is warm, and over the last. */
export function earlyAndLate(samples, key) {
  const quarter = (n) => samples.slice(Math.floor((n * samples.length) / 4), Math.ceil(((n + 1) * samples.length) / 4));
  return [1, 3].map((n) =>
    percentile(
      quarter(n).map((sample) => sample[key]),
      50,
    ),
  );
}
