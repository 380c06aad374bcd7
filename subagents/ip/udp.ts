import type { Agent } from '../../sdk/index.js';
import { type Counters, type KernelScalar, serveKernelScalars } from './counters.js';
import type { KernelFiles } from './kernel-files.js';
import type { Options } from './options.js';
import type { Reading } from './reading.js';
import { LOCAL, LOCAL_IPV4, REMOTE, socketCursor } from './socket-table.js';

const UDP = '1.3.6.1.2.1.7';
const SCALARS: readonly KernelScalar[] = [
  [1, 'udpInDatagrams'],
  [2, 'udpNoPorts'],
  [3, 'udpInErrors'],
  [4, 'udpOutDatagrams'],
];

/** UDP-MIB (RFC 4113). */
export function serveUdp(agent: Agent<Options>, files: KernelFiles, counters: Reading<Counters>): void {
  // Linux counts each IP version apart for UDP, though not for TCP.
  serveKernelScalars(agent, counters, UDP, SCALARS, (name) => [
    name.replace('udp', 'Udp'),
    name.replace('udp', 'Udp6'),
  ]);

  agent.table(`${UDP}.5`, {
    name: 'udpTable',
    index: LOCAL_IPV4,
    columns: { local: { id: 1, type: 'IpAddress' }, localPort: { id: 2, type: 'Integer32' } },
    cursor: socketCursor(files, LOCAL_IPV4, { sources: ['udp'], includes: ({ remotePort }) => remotePort === 0 }),
  });

  const index = [...LOCAL, ...REMOTE, { name: 'instance', type: 'Unsigned32' }] as const;
  agent.table(`${UDP}.7`, {
    name: 'udpEndpointTable',
    index,
    columns: { process: { id: 8, type: 'Unsigned32' } },
    cursor: socketCursor(files, index, { sources: ['udp', 'udp6'], withProcess: true }),
  });
}
