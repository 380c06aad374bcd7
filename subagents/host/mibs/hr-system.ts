import { endianness } from 'node:os';
import type { Agent } from '../../../sdk/index.js';
import type { Files } from '../sources/files.js';
import type { Machine } from '../sources/machine.js';
import type { Processes } from '../sources/processes.js';
import { clipped } from './fitting.js';

const HR_SYSTEM = '1.3.6.1.2.1.25.1';
/** The hrDeviceIndex of the first disk, which snmpd gives on every host. */
const LOAD_DEVICE = 393_216;
// utmp(5). Its times have 64 bits only where there was no 32-bit layout to keep.
const UTMP_RECORD_BYTES = ['arm64', 's390x', 'loong64'].includes(process.arch) ? 400 : 384;
const USER_PROCESS = 7;

export function serveClocks(agent: Agent<unknown>, machine: Machine): void {
  agent.scalar(`${HR_SYSTEM}.1`, {
    name: 'hrSystemUptime',
    type: 'TimeTicks',
    get() {
      const seconds = machine.uptimeSeconds();
      return seconds && Math.round(seconds * 100);
    },
  });
  agent.scalar(`${HR_SYSTEM}.2`, { name: 'hrSystemDate', type: 'DateAndTime', get: () => new Date() });
}

export function serveLinuxSystem(agent: Agent<unknown>, files: Files, processes: Processes): void {
  agent.scalar(`${HR_SYSTEM}.3`, { name: 'hrSystemInitialLoadDevice', type: 'Integer32', get: () => LOAD_DEVICE });
  agent.scalar(`${HR_SYSTEM}.4`, {
    name: 'hrSystemInitialLoadParameters',
    type: 'DisplayString',
    get: () => clipped(files.text('proc/cmdline'), 128),
  });
  agent.scalar(`${HR_SYSTEM}.5`, {
    name: 'hrSystemNumUsers',
    type: 'Gauge32',
    get: () => countUsers(files, processes),
  });
  agent.scalar(`${HR_SYSTEM}.6`, { name: 'hrSystemProcesses', type: 'Gauge32', get: () => processes.pids().length });
  // RFC 2790: zero where there is no fixed maximum.
  agent.scalar(`${HR_SYSTEM}.7`, { name: 'hrSystemMaxProcesses', type: 'Integer32', get: () => 0 });
}

function countUsers(files: Files, processes: Processes): number {
  const utmp = files.bytes('run/utmp');
  const records = new DataView(utmp.buffer, utmp.byteOffset, utmp.length);
  const littleEndian = endianness() === 'LE';
  // A session that crashed leaves its record behind.
  const running = new Set(processes.pids());
  let count = 0;
  for (let offset = 0; offset + UTMP_RECORD_BYTES <= utmp.length; offset += UTMP_RECORD_BYTES) {
    const isSession = records.getInt16(offset, littleEndian) === USER_PROCESS;
    if (isSession && running.has(records.getInt32(offset + 4, littleEndian))) count++;
  }
  return count;
}
