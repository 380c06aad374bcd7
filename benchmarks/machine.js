import { arch, availableParallelism, cpus, loadavg, release, totalmem, type } from 'node:os';
import { netSnmp } from '../test/peers/net-snmp.js';

/** What a reader needs to judge the figures. Call it first, or the load average is the benchmark's own. */
export async function describeMachine() {
  const { stdout } = await netSnmp('snmpd', ['--version']);
  return {
    cpu: cpus()[0]?.model.trim() ?? 'unknown processor',
    cores: availableParallelism(),
    memoryGiB: Math.round(totalmem() / 2 ** 30),
    system: `${type()} ${release()} ${arch()}`,
    loadAverage: loadavg()[0],
    node: process.versions.node,
    snmpd: stdout.match(/version:\s*(\S+)/)?.[1] ?? 'unknown',
  };
}
