import { readdir } from 'node:fs/promises';
import { type Family, family } from './family.js';

/** Not prom-client's default metrics, which read files synchronously and start monitors that cannot be stopped. */
export async function processFamilies(): Promise<Family[]> {
  const descriptors = await readdir('/proc/self/fd').catch(() => undefined);
  const { user, system } = process.cpuUsage();
  const { rss, heapUsed } = process.memoryUsage();
  const { active } = performance.eventLoopUtilization();
  return [
    family('process_cpu_seconds_total', 'CPU time of the process, with its worker plugins.', (user + system) / 1e6),
    family('process_resident_memory_bytes', 'Resident memory of the process, with its worker plugins.', rss),
    family('process_start_time_seconds', 'When the process started, in Unix time.', performance.timeOrigin / 1000),
    family('process_open_fds', 'Open file descriptors.', descriptors?.length ?? []),
    family('nodejs_heap_size_used_bytes', "Heap that the master's thread uses.", heapUsed),
    family('agentxd_busy_seconds_total', "Time for which the master's thread was not waiting.", active / 1000),
  ];
}
