import type { Agent } from '../../../sdk/index.js';
import type { Options } from '../options.js';
import type { Machine } from '../sources/machine.js';
import { BY_INDEX, ERROR_COLUMNS, errorCells, saturated } from './fitting.js';

const MINUTES = [1, 5, 15];
const DEFAULT_LIMIT = 12;

export function serveLoad(agent: Agent<Options>, machine: Machine): void {
  const { load: limits = [] } = agent.options;
  agent.table('1.3.6.1.4.1.2021.10', {
    name: 'laTable',
    index: BY_INDEX,
    columns: {
      index: { id: 1, type: 'Integer32' },
      name: { id: 2, type: 'DisplayString' },
      load: { id: 3, type: 'DisplayString' },
      limit: { id: 4, type: 'DisplayString' },
      hundredths: { id: 5, type: 'Integer32' },
      float: { id: 6, type: 'Opaque' },
      ...ERROR_COLUMNS,
    },
    rows: () =>
      machine.loadAverages().map((average, position) => {
        const minutes = MINUTES[position];
        const limit = limits[position] ?? limits.at(-1) ?? DEFAULT_LIMIT;
        const load = average.toFixed(2);
        const isTooHigh = limit > 0 && average >= limit;
        return {
          index: position + 1,
          name: `Load-${minutes}`,
          load,
          limit: limit.toFixed(2),
          hundredths: saturated(Math.round(average * 100)),
          float: opaqueFloat(average),
          ...errorCells(isTooHigh ? `${minutes} min Load Average too high (= ${load})` : undefined),
        };
      }),
  });
}

/** UCD-SNMP-MIB's Float: a BER value with the tag 9f78, inside an Opaque. */
function opaqueFloat(value: number): Buffer {
  const bytes = Buffer.from([0x9f, 0x78, 4, 0, 0, 0, 0]);
  bytes.writeFloatBE(value, 3);
  return bytes;
}
