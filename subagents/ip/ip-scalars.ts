import type { Agent } from '../../sdk/index.js';
import { type Counters, serveKernelScalars } from './counters.js';
import type { KernelFiles } from './kernel-files.js';
import type { Options } from './options.js';
import type { Reading } from './reading.js';

const IP = '1.3.6.1.2.1.4';

/** The scalars of RFC 4293's ip group. The counters among them are of IPv4 alone. */
export function serveIpScalars(agent: Agent<Options>, files: KernelFiles, counters: Reading<Counters>): void {
  serveKernelScalars(agent, counters, IP, [
    [1, 'ipForwarding', 'Integer32'],
    [2, 'ipDefaultTTL', 'Integer32'],
    [3, 'ipInReceives'],
    [4, 'ipInHdrErrors'],
    [5, 'ipInAddrErrors'],
    [6, 'ipForwDatagrams'],
    [7, 'ipInUnknownProtos'],
    [8, 'ipInDiscards'],
    [9, 'ipInDelivers'],
    [10, 'ipOutRequests'],
    [11, 'ipOutDiscards'],
    [12, 'ipOutNoRoutes'],
    [14, 'ipReasmReqds'],
    [15, 'ipReasmOKs'],
    [16, 'ipReasmFails'],
    [17, 'ipFragOKs'],
    [18, 'ipFragFails'],
    [19, 'ipFragCreates'],
  ]);
  // The kernel's ReasmTimeout counts timeouts, where the MIB wants their length.
  agent.scalar(`${IP}.13`, {
    name: 'ipReasmTimeout',
    type: 'Integer32',
    get: () => files.number('proc/sys/net/ipv4/ipfrag_time'),
  });
  // Linux never drops a valid route to make room.
  agent.scalar(`${IP}.23`, { name: 'ipRoutingDiscards', type: 'Counter32', get: () => 0 });
  agent.scalar(`${IP}.25`, {
    name: 'ipv6IpForwarding',
    type: 'Integer32',
    enum: { forwarding: 1, notForwarding: 2 },
    get() {
      const setting = files.number('proc/sys/net/ipv6/conf/all/forwarding');
      if (setting === undefined) return undefined;
      return setting === 0 ? 'notForwarding' : 'forwarding';
    },
  });
  agent.scalar(`${IP}.26`, {
    name: 'ipv6IpDefaultHopLimit',
    type: 'Integer32',
    get: () => files.number('proc/sys/net/ipv6/conf/default/hop_limit'),
  });
}
