import { resolve } from 'node:path';
import { type Agent, defineSubagent } from '../../sdk/index.js';
import { serveDevices } from './mibs/hr-devices.js';
import { serveRunningSoftware } from './mibs/hr-software.js';
import { serveStorage } from './mibs/hr-storage.js';
import { serveClocks, serveLinuxSystem } from './mibs/hr-system.js';
import { serveDiskIo } from './mibs/ucd-disk-io.js';
import { serveDisks } from './mibs/ucd-disks.js';
import { serveLoad } from './mibs/ucd-load.js';
import { serveMemory } from './mibs/ucd-memory.js';
import { serveProcessChecks } from './mibs/ucd-processes.js';
import { serveSystemStats } from './mibs/ucd-system-stats.js';
import type { Options } from './options.js';
import { CpuHistory } from './sources/cpu-history.js';
import { DiskActivity } from './sources/disk-activity.js';
import { Files } from './sources/files.js';
import { linuxMachine } from './sources/linux-machine.js';
import { portableMachine } from './sources/machine.js';
import { keepSampling, kept } from './sources/pacing.js';
import { Processes } from './sources/processes.js';
import { Volumes } from './sources/volumes.js';

export default defineSubagent<Options>({
  name: 'host',
  async setup(agent) {
    const files = linuxFiles(agent);
    const machine = files ? linuxMachine(files) : portableMachine;
    const memory = kept(() => machine.memory());
    const cpus = new CpuHistory(machine);
    const volumes = new Volumes(machine, { ...agent.options, root: files?.root }, agent.log);

    serveClocks(agent, machine);
    serveStorage(agent, memory, volumes);
    serveDevices(agent, machine, cpus, files);
    serveMemory(agent, memory);
    serveDisks(agent, machine, volumes);
    serveLoad(agent, machine);
    serveSystemStats(agent, cpus);
    agent.capabilities('1.3.6.1.2.1.25.7.1', 'HOST-RESOURCES-MIB: storage, devices and running software');
    agent.capabilities('1.3.6.1.4.1.2021', 'UCD-SNMP-MIB: memory, load, processors, and checks of disks and processes');

    const stopLinux = files && serveLinux(agent, files);
    const stopSampling = keepSampling('the processors', () => cpus.sample(), agent.log);
    await volumes.start();
    return () => {
      stopLinux?.();
      stopSampling();
      return volumes.close();
    };
  },
});

/** Nothing on another system, unless `root` names a copy of Linux's files. */
function linuxFiles({ options: { root = '/' }, log }: Agent<Options>): Files | undefined {
  if (process.platform !== 'linux' && root === '/') {
    log.info(
      `${process.platform} is not Linux, so only uptime, memory, load, processors and the root volume are served`,
    );
    return undefined;
  }
  const files = new Files(resolve(root));
  if (files.list('proc').length === 0) {
    log.warn(`${resolve(root, 'proc')} is missing or empty, so there is little to serve; mount it, or correct "root"`);
  }
  return files;
}

function serveLinux(agent: Agent<Options>, files: Files): () => void {
  const processes = new Processes(files);
  const disks = new DiskActivity(files);
  serveLinuxSystem(agent, files, processes);
  serveRunningSoftware(agent, processes);
  serveProcessChecks(agent, processes);
  serveDiskIo(agent, disks);
  agent.capabilities('1.3.6.1.4.1.2021.13.15', 'UCD-DISKIO-MIB: the activity of block devices');
  return keepSampling('the block devices', () => disks.read(), agent.log);
}
