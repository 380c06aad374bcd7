import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { formatAgentxAddress } from '../../sdk/agentx/address.js';
import { streamChannel } from '../../sdk/agentx/channel.js';
import type { AgentxSocketConfig } from '../config/transport-model.js';
import { listenError } from '../listen-error.js';
import type { Listener } from '../transport/udp-listener.js';
import type { AgentxState } from './agentx-state.js';
import { type Admission, Connection } from './connection.js';
import { clearSocketPath, grantSocketAccess, withPrivateFiles } from './socket-file.js';

/** Finds a subagent whose host has vanished, so that its regions are free when it comes back. */
const KEEP_ALIVE_MS = 30_000;

/** AgentX on a Unix socket or on TCP (RFC 2741 8). Throws an OperatorError if the address cannot be had. */
export async function listenAgentx(
  state: AgentxState,
  config: AgentxSocketConfig,
  terms: Pick<Admission, 'faults' | 'cohort'>,
): Promise<Listener> {
  const { listen } = config;
  const server = createServer({ noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS });
  server.on('connection', (socket: Socket) => {
    const { remoteAddress: address, remotePort: port } = socket;
    new Connection(state, streamChannel(socket), {
      ...terms,
      policy: config,
      remote: address && port ? { address, port } : undefined,
    });
  });

  try {
    if (listen.transport === 'unix') await clearSocketPath(listen.path);
    // A plugin's socket is in a private folder, and by then other threads would feel a change of the umask.
    const bind = () => server.listen(listen);
    await once(terms.cohort ? bind() : withPrivateFiles(bind), 'listening');
    if (listen.transport === 'unix') await grantSocketAccess(listen.path, config);
  } catch (error) {
    server.close();
    throw listenError(config.origin, formatAgentxAddress(listen), error);
  }
  server.on('error', (error) => terms.faults.warn(`${formatAgentxAddress(listen)}: ${error.message}`));
  // Closing also removes the socket's file. The connections are closed by whoever owns them.
  return { close: async () => void server.close() };
}
