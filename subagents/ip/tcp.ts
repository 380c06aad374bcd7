import type { Agent } from '../../sdk/index.js';
import { type Counters, serveKernelScalars } from './counters.js';
import type { KernelFiles } from './kernel-files.js';
import type { Options } from './options.js';
import type { Reading } from './reading.js';
import { LOCAL, LOCAL_IPV4, REMOTE, REMOTE_IPV4, socketCursor } from './socket-table.js';

const TCP = '1.3.6.1.2.1.6';
const LISTEN = 10;
const CLOSED = 1;
/** The MIB's number for each of Linux's TCP_ states, which start at 1 with TCP_ESTABLISHED. */
const MIB_STATES = [CLOSED, 5, 3, 4, 6, 7, 11, CLOSED, 8, 9, 2, 10, 4];

const stateOf = (linuxState: number) => MIB_STATES[linuxState] ?? CLOSED;

/** TCP-MIB (RFC 4022). */
export function serveTcp(agent: Agent<Options>, files: KernelFiles, counters: Reading<Counters>): void {
  serveKernelScalars(agent, counters, TCP, [
    [1, 'tcpRtoAlgorithm', 'Integer32'],
    [2, 'tcpRtoMin', 'Integer32'],
    [3, 'tcpRtoMax', 'Integer32'],
    [4, 'tcpMaxConn', 'Integer32'],
    [5, 'tcpActiveOpens'],
    [6, 'tcpPassiveOpens'],
    [7, 'tcpAttemptFails'],
    [8, 'tcpEstabResets'],
    [9, 'tcpCurrEstab', 'Gauge32'],
    [10, 'tcpInSegs'],
    [11, 'tcpOutSegs'],
    [12, 'tcpRetransSegs'],
    [14, 'tcpInErrs'],
    [15, 'tcpOutRsts'],
  ]);

  const ipv4Index = [...LOCAL_IPV4, ...REMOTE_IPV4] as const;
  agent.table(`${TCP}.13`, {
    name: 'tcpConnTable',
    index: ipv4Index,
    columns: {
      state: { id: 1, type: 'Integer32' },
      local: { id: 2, type: 'IpAddress' },
      localPort: { id: 3, type: 'Integer32' },
      remote: { id: 4, type: 'IpAddress' },
      remotePort: { id: 5, type: 'Integer32' },
    },
    cursor: socketCursor(files, ipv4Index, { sources: ['tcp'], stateOf }),
  });

  const index = [...LOCAL, ...REMOTE] as const;
  agent.table(`${TCP}.19`, {
    name: 'tcpConnectionTable',
    index,
    columns: { state: { id: 7, type: 'Integer32' }, process: { id: 8, type: 'Unsigned32' } },
    cursor: socketCursor(files, index, {
      sources: ['tcp', 'tcp6'],
      includes: ({ state }) => state !== LISTEN,
      stateOf,
      withProcess: true,
    }),
  });

  agent.table(`${TCP}.20`, {
    name: 'tcpListenerTable',
    index: LOCAL,
    columns: { process: { id: 4, type: 'Unsigned32' } },
    cursor: socketCursor(files, LOCAL, {
      sources: ['tcp', 'tcp6'],
      includes: ({ state }) => state === LISTEN,
      comeFirst: true,
      withProcess: true,
    }),
  });
}
