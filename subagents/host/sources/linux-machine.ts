import { type Files, numbersByName } from './files.js';
import { type Activity, CPU_STATES, type Machine, type Memory, type Ticks } from './machine.js';
import { readMounts } from './mounts.js';

export function linuxMachine(files: Files): Machine {
  const decimals = (path: string) => (files.text(path).match(/\d+\.\d+/g) ?? []).map(Number);
  return {
    uptimeSeconds: () => decimals('proc/uptime')[0],
    loadAverages: () => decimals('proc/loadavg').slice(0, 3),
    memory: () => readMemory(files),
    activity: () => readActivity(files),
    processorModels: () => readProcessorModels(files),
    mounts: () => readMounts(files),
  };
}

function readMemory(files: Files): Memory {
  const sizes = files.numbers('proc/meminfo');
  const cached = sizes.get('Cached');
  return {
    total: sizes.get('MemTotal'),
    free: sizes.get('MemFree'),
    available: sizes.get('MemAvailable'),
    buffers: sizes.get('Buffers'),
    // As snmpd and free(1) count it.
    cached: cached === undefined ? undefined : cached + (sizes.get('SReclaimable') ?? 0),
    shared: sizes.get('Shmem'),
    swapTotal: sizes.get('SwapTotal'),
    swapFree: sizes.get('SwapFree'),
  };
}

function readActivity(files: Files): Activity {
  const stat = files.text('proc/stat');
  const processors = new Map<number, Ticks>();
  let ticks: Ticks = {};
  for (const [, number, line = ''] of stat.matchAll(/^cpu(\d*) +(.*)/gm)) {
    const counts = line.split(' ');
    const times = Object.fromEntries(CPU_STATES.map((state, position) => [state, Number(counts[position]) || 0]));
    if (number) processors.set(Number(number), times);
    else ticks = times;
  }
  const kernel = numbersByName(stat);
  const paging = files.numbers('proc/vmstat');
  const blocks = (kilobytes?: number) => kilobytes && kilobytes * 2;
  const total = {
    ...ticks,
    interrupts: kernel.get('intr'),
    contextSwitches: kernel.get('ctxt'),
    blocksIn: blocks(paging.get('pgpgin')),
    blocksOut: blocks(paging.get('pgpgout')),
    pagesSwappedIn: paging.get('pswpin'),
    pagesSwappedOut: paging.get('pswpout'),
  };
  return { total, processors };
}

function readProcessorModels(files: Files): Map<number, string> {
  const models = new Map<number, string>();
  for (const paragraph of files.text('proc/cpuinfo').split('\n\n')) {
    const field = (name: string) => new RegExp(`^${name}[ \t]*: (.+)`, 'm').exec(paragraph)?.[1];
    const model = [field('vendor_id'), field('model name') ?? field('cpu')].filter(Boolean).join(': ');
    if (model) models.set(Number(field('processor')), model);
  }
  return models;
}
