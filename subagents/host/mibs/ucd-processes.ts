import type { Agent } from '../../../sdk/index.js';
import type { Options } from '../options.js';
import { kept } from '../sources/pacing.js';
import type { Processes } from '../sources/processes.js';
import { BY_INDEX, clipped, ERROR_COLUMNS, errorCells } from './fitting.js';

export function serveProcessChecks(agent: Agent<Options>, processes: Processes): void {
  const { processes: checks = [] } = agent.options;
  const countByName = kept(() => processes.countByName(), 0);
  agent.table('1.3.6.1.4.1.2021.2', {
    name: 'prTable',
    index: BY_INDEX,
    columns: {
      index: { id: 1, type: 'Integer32' },
      name: { id: 2, type: 'DisplayString' },
      min: { id: 3, type: 'Integer32' },
      max: { id: 4, type: 'Integer32' },
      count: { id: 5, type: 'Integer32' },
      ...ERROR_COLUMNS,
      fix: { id: 102, type: 'Integer32', readsAs: 0 },
      fixCommand: { id: 103, type: 'DisplayString', readsAs: '' },
    },
    async rows() {
      if (checks.length === 0) return [];
      const counts = await countByName();
      return checks.map((check, position) => {
        const { name, max = 0, min = check.max === undefined ? 1 : 0 } = check;
        const count = counts.get(name) ?? 0;
        const isLimited = check.max !== undefined || min > 0;
        const message = isLimited ? fault(name, count, min, max) : undefined;
        return { index: position + 1, name: clipped(name), min, max, count, ...errorCells(message) };
      });
    },
  });
}

/** In snmpd's words, which alerting rules match. */
function fault(name: string, count: number, min: number, max: number): string | undefined {
  if (count < min) return count === 0 ? `No ${name} process running` : `Too few ${name} running (# = ${count})`;
  if (max > 0) return count > max ? `Too many ${name} running (# = ${count})` : undefined;
  return min === 0 && count > 0 ? `${name} process should not be running.` : undefined;
}
