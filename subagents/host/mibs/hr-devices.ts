import type { Agent } from '../../../sdk/index.js';
import type { CpuHistory } from '../sources/cpu-history.js';
import type { Files } from '../sources/files.js';
import type { Machine } from '../sources/machine.js';
import { forEachInTurns, kept } from '../sources/pacing.js';
import { BY_INDEX, clipped, ZERO_DOT_ZERO } from './fitting.js';

// Numbers below hrDeviceTypes.
const PROCESSOR = 3;
const NETWORK = 4;
const COPROCESSOR = 12;
/** snmpd gives each type a block of this many indexes. */
const BLOCK = 65_536;
const IFF_UP = 1;

interface Device {
  readonly index: number;
  readonly type: string;
  readonly description: string;
  readonly status?: 'running' | 'down';
  readonly errors?: number;
}

const device = (type: number, number: number, description: string): Device => ({
  index: type * BLOCK + number,
  type: `1.3.6.1.2.1.25.3.1.${type}`,
  description: clipped(description),
});

/** Without `files` there are only processors. */
export function serveDevices(agent: Agent<unknown>, machine: Machine, cpus: CpuHistory, files?: Files): void {
  const online = () => [...cpus.now().processors.keys()];
  const networkDevices = kept(async () => (files ? readNetworkDevices(files) : []));
  const guessed = files ? [device(COPROCESSOR, 0, "Guessing that there's a floating point co-processor")] : [];

  // Reading cpuinfo can wake every processor, so it is read only when they change.
  let known: { numbers: string; devices: Device[] } | undefined;
  const processors = () => {
    const numbers = online();
    if (known?.numbers === numbers.join()) return known.devices;
    const models = machine.processorModels();
    const devices = numbers.map(
      (number): Device => ({ ...device(PROCESSOR, number, models.get(number) ?? `CPU ${number}`), status: 'running' }),
    );
    known = { numbers: numbers.join(), devices };
    return devices;
  };

  agent.table('1.3.6.1.2.1.25.3.2', {
    name: 'hrDeviceTable',
    index: BY_INDEX,
    columns: {
      index: { id: 1, type: 'Integer32' },
      type: { id: 2, type: 'ObjectIdentifier' },
      description: { id: 3, type: 'DisplayString' },
      productId: { id: 4, type: 'ObjectIdentifier', readsAs: ZERO_DOT_ZERO },
      status: { id: 5, type: 'Integer32', enum: { running: 2, down: 5 } },
      errors: { id: 6, type: 'Counter32' },
    },
    rows: async () => [...processors(), ...(await networkDevices()), ...guessed],
  });

  agent.table('1.3.6.1.2.1.25.3.3', {
    name: 'hrProcessorTable',
    index: BY_INDEX,
    columns: {
      firmwareId: { id: 1, type: 'ObjectIdentifier', readsAs: ZERO_DOT_ZERO },
      load: { id: 2, type: 'Integer32' },
    },
    rows: () =>
      online().map((number) => ({
        index: PROCESSOR * BLOCK + number,
        load: 100 - (cpus.percent('idle', number) ?? 100),
      })),
  });

  agent.table('1.3.6.1.2.1.25.3.4', {
    name: 'hrNetworkTable',
    index: BY_INDEX,
    columns: { ifIndex: { id: 1, type: 'Integer32' } },
    rows: async () => (await networkDevices()).map(({ index }) => ({ index, ifIndex: index % BLOCK })),
  });
}

async function readNetworkDevices(files: Files): Promise<Device[]> {
  const devices: Device[] = [];
  await forEachInTurns(files.list('sys/class/net'), (name) => {
    const read = (file: string) => Number(files.text(`sys/class/net/${name}/${file}`)) || 0;
    const ifIndex = read('ifindex');
    if (ifIndex === 0 || ifIndex >= BLOCK) return;
    devices.push({
      ...device(NETWORK, ifIndex, `network interface ${name}`),
      get status() {
        return read('flags') & IFF_UP ? 'running' : 'down';
      },
      get errors() {
        return read('statistics/rx_errors') + read('statistics/tx_errors');
      },
    });
  });
  return devices;
}
