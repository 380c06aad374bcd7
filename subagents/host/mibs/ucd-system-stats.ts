import type { Agent } from '../../../sdk/index.js';
import type { CpuHistory } from '../sources/cpu-history.js';
import { saturated } from './fitting.js';

const SYSTEM_STATS = '1.3.6.1.4.1.2021.11';

const RATES = [
  [3, 'ssSwapIn', 'pagesSwappedIn'],
  [4, 'ssSwapOut', 'pagesSwappedOut'],
  [5, 'ssIOSent', 'blocksOut'],
  [6, 'ssIOReceive', 'blocksIn'],
  [7, 'ssSysInterrupts', 'interrupts'],
  [8, 'ssSysContext', 'contextSwitches'],
] as const;

const PERCENTAGES = [
  [9, 'ssCpuUser', 'user'],
  [10, 'ssCpuSystem', 'system'],
  [11, 'ssCpuIdle', 'idle'],
] as const;

const COUNTERS = [
  [50, 'ssCpuRawUser', 'user'],
  [51, 'ssCpuRawNice', 'nice'],
  [52, 'ssCpuRawSystem', 'system'],
  [53, 'ssCpuRawIdle', 'idle'],
  [54, 'ssCpuRawWait', 'wait'],
  [56, 'ssCpuRawInterrupt', 'interrupt'],
  [57, 'ssIORawSent', 'blocksOut'],
  [58, 'ssIORawReceived', 'blocksIn'],
  [59, 'ssRawInterrupts', 'interrupts'],
  [60, 'ssRawContexts', 'contextSwitches'],
  [61, 'ssCpuRawSoftIRQ', 'softInterrupt'],
  [62, 'ssRawSwapIn', 'pagesSwappedIn'],
  [63, 'ssRawSwapOut', 'pagesSwappedOut'],
  [64, 'ssCpuRawSteal', 'steal'],
  [65, 'ssCpuRawGuest', 'guest'],
  [66, 'ssCpuRawGuestNice', 'guestNice'],
] as const;

export function serveSystemStats(agent: Agent<unknown>, cpus: CpuHistory): void {
  const integer = (id: number, name: string, get: () => number | undefined) =>
    agent.scalar(`${SYSTEM_STATS}.${id}`, { name, type: 'Integer32', get: () => saturated(get()) });
  const counter = (id: number, name: string, get: () => number | undefined) =>
    agent.scalar(`${SYSTEM_STATS}.${id}`, { name, type: 'Counter32', get });

  integer(1, 'ssIndex', () => 1);
  agent.scalar(`${SYSTEM_STATS}.2`, { name: 'ssErrorName', type: 'DisplayString', get: () => 'systemStats' });
  for (const [id, name, event] of RATES) integer(id, name, () => cpus.perSecond(event));
  for (const [id, name, state] of PERCENTAGES) integer(id, name, () => cpus.percent(state));
  for (const [id, name, count] of COUNTERS) counter(id, name, () => cpus.now().total[count]);
  // All of the kernel's time is in ssCpuRawSystem, and managers add the two.
  counter(55, 'ssCpuRawKernel', () => 0);
  integer(67, 'ssCpuNumCpus', () => cpus.now().processors.size);
}
