import type { Socket } from 'node:net';
import { formatAgentxAddress } from '../sdk/agentx/address.js';
import { describeError } from '../sdk/objects/log.js';
import type { TransportConfig } from './config/transport-model.js';
import type { Engine } from './engine.js';
import type { Logger } from './log/logger.js';
import { ThrottledLog } from './log/throttled-log.js';
import { OperatorError } from './operator-error.js';
import { dropPrivileges, runAsAccount } from './privileges.js';
import { listenAgentx } from './sessions/agentx-listener.js';
import { AddressWatch } from './transport/address-watch.js';
import type { Grant } from './transport/bind-grants.js';
import { isWildcard } from './transport/host.js';
import { LateBinder } from './transport/late-binder.js';
import { formatListen, type Listener, type Receive } from './transport/listener.js';
import { listenPatiently } from './transport/patient-listener.js';
import { listenTcp } from './transport/tcp-listener.js';
import { listenUdp } from './transport/udp-listener.js';

/**
 * Opens every socket of a configuration, and then becomes the user of `runAs`. An address that is not up yet is left to
 * be retried. Throws an OperatorError, with nothing left open, for any other that cannot be had.
 */
export async function openListeners(config: TransportConfig, engine: Engine, log: Logger): Promise<Listener> {
  const account = await runAsAccount(config);
  const binder = new LateBinder();
  const listeners: Listener[] = [];
  const close = async () => {
    const closing = listeners.map((listener) => listener.close());
    binder.close();
    await Promise.all(closing);
  };

  async function open(name: string, grant: Grant | undefined, listen: () => Promise<Listener>): Promise<void> {
    const listener = await listenPatiently(name, listen, log);
    listeners.push(listener);
    const followsAddresses = grant?.protocol === 'udp' && isWildcard(grant.host);
    if (grant && (followsAddresses || listener.cameUp))
      binder.expect(grant, followsAddresses ? undefined : listener.cameUp);
  }

  // Nothing from a peer is parsed with privileges that are about to be dropped.
  let serving = !account;
  const isServing = () => serving;
  const { dispatcher } = engine;
  const receive: Receive = (message, sender) => serving && dispatcher.receive(message, sender);

  try {
    // AgentX first: whoever sees an SNMP answer may take it that subagents can connect.
    for (const socket of config.agentx) {
      const { listen } = socket;
      for (const fault of socket.tls?.dateFaults ?? []) log.warn('%s', fault);
      const owned = { ...socket, owner: socket.owner ?? account?.uid.toString() };
      const terms = { faults: new ThrottledLog(log), refusals: strangersLog(log), binder, isServing };
      await open(
        formatAgentxAddress(listen),
        listen.transport === 'unix' ? undefined : { protocol: 'tcp', host: listen.host, port: listen.port },
        () => listenAgentx(engine.agentx, owned, terms),
      );
    }

    const shared = { receive, binder, isServing, addresses: new AddressWatch(log), connections: new Set<Socket>() };
    for (const listen of config.listen) {
      const protocol = listen.transport.startsWith('udp') ? 'udp' : 'tcp';
      const terms = { ...shared, limits: config.tcp, faults: strangersLog(log) };
      await open(formatListen(listen), { protocol, host: listen.host, port: listen.port }, () =>
        protocol === 'udp' ? listenUdp(listen, terms) : listenTcp(listen, terms),
      );
    }

    if (config.runAs && process.geteuid?.() === 0) {
      const { origin } = config.runAs;
      await binder.prepareForDrop().catch((error) => {
        throw new OperatorError(
          `${origin}: cannot start the process that binds privileged ports: ${describeError(error)}`,
        );
      });
      await dropPrivileges(config.runAs);
    }
    serving = true;
  } catch (error) {
    await close();
    throw error;
  }
  return { close };
}

/** Anyone on the network can cause these lines, so they have a small allowance of their own. */
function strangersLog(log: Logger): ThrottledLog {
  return new ThrottledLog(log, 10, 0.1);
}
