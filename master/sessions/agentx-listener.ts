import { once } from 'node:events';
import { createServer, type Server, type Socket } from 'node:net';
import { formatAgentxAddress } from '../../sdk/agentx/address.js';
import { streamChannel } from '../../sdk/agentx/channel.js';
import type { AgentxSocketConfig, SessionPolicy } from '../config/transport-model.js';
import { listenError } from '../listen-error.js';
import type { ThrottledLog } from '../log/throttled-log.js';
import { type Binder, OWN_BINDER } from '../transport/bind.js';
import { resolveHost } from '../transport/host.js';
import type { Listener } from '../transport/listener.js';
import type { AgentxState } from './agentx-state.js';
import { type Admission, Connection } from './connection.js';
import { clearSocketPath, grantSocketAccess, withPrivateFiles } from './socket-file.js';

/** Finds a subagent whose host has vanished, so that its regions are free when it comes back. */
const KEEP_ALIVE_MS = 30_000;

export interface AgentxTerms extends Pick<Admission, 'faults' | 'cohort'> {
  /** For peers that fail TLS, so that they cannot crowd out the lines about subagents. */
  readonly refusals?: ThrottledLog;
  readonly binder?: Binder;
  /** While this says no, connections are closed unread. */
  isServing?(): boolean;
}

export interface AgentxListener extends Listener {
  /** Gives a Unix socket its mode and owner. Throws an OperatorError. */
  grantAccess(config: AgentxSocketConfig): Promise<void>;
  /** Takes new terms for the same address. Only sessions that they would not have let come about are closed. */
  update(config: AgentxSocketConfig): void;
}

/** AgentX on a Unix socket, TCP (RFC 2741 8) or TLS. Throws an OperatorError if the address cannot be had. */
export async function listenAgentx(
  state: AgentxState,
  initial: AgentxSocketConfig,
  { faults, cohort, refusals = faults, binder = OWN_BINDER, isServing = () => true }: AgentxTerms,
): Promise<AgentxListener> {
  let config = initial;
  const { listen, tls } = config;
  const name = formatAgentxAddress(listen);
  /** For each connection: its policy under the present terms, or undefined if they shut it out. */
  const policies = new WeakMap<Connection, () => SessionPolicy | undefined>();

  function admit(socket: Socket, policyNow: () => SessionPolicy | undefined): void {
    const { remoteAddress: address, remotePort: port } = socket;
    const remote = address && port ? { address, port } : undefined;
    const policy = policyNow() as SessionPolicy;
    policies.set(new Connection(state, streamChannel(socket), { faults, cohort, policy, remote }), policyNow);
  }
  const gate =
    tls &&
    new (await import('./tls-gate.js')).TlsGate(tls, {
      admit: (socket, standing) =>
        admit(socket, () => {
          const client = standing();
          return client && { ...config, allow: client.allow ?? config.allow };
        }),
      refused: (address, cause) => refusals.warn(`${name}: refused ${address}: ${cause}`),
    });

  function serve(server: Server): Server {
    return server.on('connection', (socket) => {
      if (!isServing()) return socket.destroy();
      socket.setNoDelay().setKeepAlive(true, KEEP_ALIVE_MS);
      return gate ? gate.accept(socket) : admit(socket, () => config);
    });
  }

  let server: Server | undefined;
  try {
    if (listen.transport === 'unix') {
      await clearSocketPath(listen.path);
      const unbound = serve(createServer());
      server = unbound;
      // A plugin's socket is in a private folder, and by then other threads would feel a change of the umask.
      const bind = () => unbound.listen(listen);
      await once(cohort ? bind() : withPrivateFiles(bind), 'listening');
      await grantSocketAccess(listen.path, config);
    } else {
      server = serve(await binder.tcp({ address: await resolveHost(listen.host), port: listen.port, dualStack: true }));
    }
  } catch (error) {
    server?.close();
    throw listenError(config.origin, name, error);
  }
  server.on('error', (error) => faults.warn(`${name}: ${error.message}`));
  return {
    async grantAccess(next) {
      if (listen.transport !== 'unix') return;
      await grantSocketAccess(listen.path, next).catch((error) => {
        throw listenError(next.origin, name, error);
      });
    },
    update(next) {
      config = next;
      if (next.tls) gate?.update(next.tls);
      for (const connection of state.connections) {
        const policyNow = policies.get(connection);
        if (policyNow) connection.readmit(policyNow());
      }
    },
    // Closing also removes the socket's file. The connections are closed by whoever owns them.
    async close() {
      server.close();
      gate?.close();
    },
  };
}
