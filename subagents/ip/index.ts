import { defineSubagent } from '../../sdk/index.js';
import { serveAddresses } from './address-tables.js';
import { linuxAddresses, portableAddresses } from './addresses.js';
import { kernelCounters } from './counters.js';
import { serveIcmp } from './icmp.js';
import { serveIpScalars } from './ip-scalars.js';
import { serveIpStatistics } from './ip-statistics.js';
import { Iproute2 } from './iproute2.js';
import { KernelFiles } from './kernel-files.js';
import { serveNeighbours } from './neighbour-tables.js';
import { readNeighbours } from './neighbours.js';
import type { Options } from './options.js';
import { serveRoutes } from './route-tables.js';
import { serveTcp } from './tcp.js';
import { serveUdp } from './udp.js';

export default defineSubagent<Options>({
  name: 'ip',
  setup(agent) {
    const { root = '/', iproute2 = true } = agent.options;
    // snmpd names the ip group here, and not the module.
    agent.capabilities('1.3.6.1.2.1.4', 'IP-MIB: addresses, neighbours, and IP and ICMP statistics');
    if (process.platform !== 'linux' && root === '/') {
      agent.log.warn('this system is not Linux, so only the address tables are served');
      serveAddresses(agent, portableAddresses);
      return;
    }

    const files = new KernelFiles(root);
    if (!files.has('proc/net/snmp')) {
      agent.log.warn(`cannot read ${files.path('proc/net/snmp')}; set "root" to the folder that holds proc and sys`);
    }
    const ip = iproute2 && files.showOwnNetwork() ? new Iproute2(agent.log) : undefined;
    const counters = kernelCounters(files);
    serveIpScalars(agent, files, counters);
    serveIpStatistics(agent, files, counters);
    serveAddresses(agent, () => linuxAddresses(files, ip));
    serveNeighbours(agent, () => readNeighbours(files, ip));
    serveRoutes(agent, files);
    serveIcmp(agent, counters);
    serveTcp(agent, files, counters);
    serveUdp(agent, files, counters);
    agent.capabilities('1.3.6.1.2.1.49', 'TCP-MIB: statistics, listeners and connections');
    agent.capabilities('1.3.6.1.2.1.50', 'UDP-MIB: statistics and endpoints');
    return () => ip?.stop();
  },
});
