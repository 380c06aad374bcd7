import type { Agent } from '../../../sdk/index.js';
import type { Process, Processes } from '../sources/processes.js';
import { BY_INDEX, clipped, saturated, ZERO_DOT_ZERO } from './fitting.js';

type Status = 'running' | 'runnable' | 'notRunnable' | 'invalid';

/** As snmpd has them, for which a sleeping process is runnable and an idle kernel thread is invalid. */
const STATUSES: Partial<Record<string, Status>> = { R: 'running', S: 'runnable', D: 'notRunnable', T: 'notRunnable' };

export function serveRunningSoftware(agent: Agent<unknown>, processes: Processes): void {
  const table = agent.table('1.3.6.1.2.1.25.4.2', {
    name: 'hrSWRunTable',
    index: BY_INDEX,
    columns: {
      index: { id: 1, type: 'Integer32' },
      name: { id: 2, type: 'DisplayString' },
      productId: { id: 3, type: 'ObjectIdentifier', readsAs: ZERO_DOT_ZERO },
      path: { id: 4, type: 'DisplayString' },
      parameters: { id: 5, type: 'DisplayString' },
      type: { id: 6, type: 'Integer32', enum: { operatingSystem: 2, application: 4 } },
      status: { id: 7, type: 'Integer32', enum: { running: 1, runnable: 2, notRunnable: 3, invalid: 4 } },
    },
    *cursor(from) {
      for (const process of processes.from(from.index ?? 0)) yield rowOf(process);
    },
  });
  table.augment('1.3.6.1.2.1.25.5.1', {
    name: 'hrSWRunPerfTable',
    columns: { cpu: { id: 1, type: 'Integer32' }, memory: { id: 2, type: 'Integer32' } },
  });
}

function rowOf(process: Process) {
  return {
    index: process.pid,
    name: clipped(process.name, 64),
    get path() {
      return clipped(wordsOf(process)[0] ?? '', 128);
    },
    get parameters() {
      return clipped(wordsOf(process).slice(1).join(' '), 128);
    },
    type: process.isKernelThread || process.state === 'Z' ? ('operatingSystem' as const) : ('application' as const),
    status: STATUSES[process.state] ?? 'invalid',
    // Managers graph its differences, so it must go on moving after 248 days of processor time.
    cpu: process.cpuTicks % 2 ** 31,
    memory: saturated(process.residentKilobytes),
  };
}

/** snmpd stops after a line break or at an empty word, and a manager should see no more of a command than it did. */
function wordsOf(process: Process): string[] {
  const [shown = ''] = process.commandLine().split(/(?<=\n)|\0\0|\0$/, 1);
  return shown.split('\0');
}
