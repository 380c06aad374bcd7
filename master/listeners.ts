import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { formatAgentxAddress } from '../sdk/agentx/address.js';
import { describeError } from '../sdk/objects/log.js';
import type { AgentxSocketConfig, ListenConfig, TcpConfig, TransportConfig } from './config/transport-model.js';
import type { Engine } from './engine.js';
import type { Logger } from './log/logger.js';
import { ThrottledLog } from './log/throttled-log.js';
import type { Master } from './master.js';
import { OperatorError } from './operator-error.js';
import { dropPrivileges } from './privileges.js';
import { type AgentxListener, listenAgentx } from './sessions/agentx-listener.js';
import { AddressWatch } from './transport/address-watch.js';
import { Inbox } from './transport/inbox.js';
import { LateBinder } from './transport/late-binder.js';
import { formatListen, type Receive } from './transport/listener.js';
import { ListenerSet, type ListenerState, type Plan } from './transport/listener-set.js';
import { listenTcp } from './transport/tcp-listener.js';
import { listenUdp } from './transport/udp-listener.js';

/** How long a listener that is taken away waits to send the answers that it owes. */
const DRAIN_MS = 10_000;

export interface Surroundings {
  /** The user of `runAs`. */
  readonly uid?: number | undefined;
  /** What the metrics are about. */
  readonly master?: Master;
}

/** The master's sockets, for managers and for subagents. */
export class Listeners {
  readonly #engine: Engine;
  readonly #log: Logger;
  /** The user of `runAs`. */
  readonly #uid: number | undefined;
  readonly #master: Master | undefined;
  readonly #binder = new LateBinder();
  readonly #set: ListenerSet;
  readonly #addresses: AddressWatch;
  readonly #inbox: Inbox;
  readonly #connections = new Set<Socket>();
  /** Its listeners see each change. */
  readonly #tcp: TcpConfig;
  /** By address: the newest settings, and the socket once it is open. */
  readonly #agentx = new Map<string, { config: AgentxSocketConfig; socket?: AgentxListener }>();
  /** Nothing from a peer is parsed with privileges that are about to be dropped. */
  #serving: boolean;

  constructor({ tcp }: TransportConfig, engine: Engine, log: Logger, { uid, master }: Surroundings = {}) {
    this.#master = master;
    this.#engine = engine;
    this.#log = log;
    this.#uid = uid;
    this.#serving = uid === undefined;
    this.#tcp = { ...tcp };
    this.#addresses = new AddressWatch(log);
    this.#inbox = new Inbox(engine.limits);
    const drain = () => Promise.race([engine.dispatcher.backlog.cleared(), sleep(DRAIN_MS, undefined, { ref: false })]);
    this.#set = new ListenerSet(this.#binder, drain, log);
  }

  list(): ListenerState[] {
    return this.#set.list();
  }

  /**
   * Opens every socket, and then becomes the user of `runAs`. An address that is not up yet is left to be retried.
   * Throws an OperatorError for any other that cannot be had.
   */
  async start(config: TransportConfig): Promise<void> {
    await this.change(config);
    if (config.runAs && process.geteuid?.() === 0) {
      const { origin } = config.runAs;
      await this.#binder.prepareForDrop().catch((error) => {
        throw new OperatorError(
          `${origin}: cannot start the process that binds privileged ports: ${describeError(error)}`,
        );
      });
      await dropPrivileges(config.runAs);
    }
    this.#serving = true;
  }

  /**
   * Opens what is new, calls `commit`, and then closes what is gone. If a socket cannot be had or `commit` throws,
   * all is as it was.
   */
  async change(config: TransportConfig, commit: () => void = () => {}): Promise<void> {
    const agentx = config.agentx.map((socket) => ({ ...socket, owner: socket.owner ?? this.#uid?.toString() }));
    const kept = agentx.flatMap((next) => {
      const entry = this.#agentx.get(formatAgentxAddress(next.listen));
      return entry ? [{ entry, next }] : [];
    });
    try {
      for (const { entry, next } of kept) await entry.socket?.grantAccess(next);
      // AgentX first: whoever sees an SNMP answer may take it that subagents can connect.
      const plans = [
        ...agentx.map((each) => this.#planAgentx(each)),
        ...config.listen.map((each) => this.#planSnmp(each)),
        ...(config.metrics ? [this.#planMetrics(config.metrics.listen)] : []),
      ];
      await this.#set.change(plans, () => {
        commit();
        Object.assign(this.#tcp, config.tcp);
        for (const fault of agentx.flatMap(({ tls }) => tls?.dateFaults ?? [])) this.#log.warn('%s', fault);
        for (const { entry, next } of kept) {
          entry.config = next;
          entry.socket?.update(next);
        }
      });
    } catch (error) {
      for (const { entry } of kept) await entry.socket?.grantAccess(entry.config).catch(() => {});
      throw error;
    } finally {
      const open = new Set(this.list().flatMap(({ protocol, address }) => (protocol === 'agentx' ? [address] : [])));
      for (const address of this.#agentx.keys()) if (!open.has(address)) this.#agentx.delete(address);
    }
  }

  async close(): Promise<void> {
    const closing = this.#set.close();
    this.#binder.close();
    await closing;
  }

  #planAgentx(config: AgentxSocketConfig): Plan {
    const { listen } = config;
    const address = formatAgentxAddress(listen);
    const entry = this.#agentx.get(address) ?? { config };
    this.#agentx.set(address, entry);
    const terms = { faults: new ThrottledLog(this.#log), refusals: strangersLog(this.#log), binder: this.#binder };
    return {
      protocol: 'agentx',
      address,
      grant: listen.transport === 'unix' ? undefined : { protocol: 'tcp', host: listen.host, port: listen.port },
      open: async (isActive) => {
        const isServing = () => this.#serving && isActive();
        entry.socket = await listenAgentx(this.#engine.agentx, entry.config, { ...terms, isServing });
        return entry.socket;
      },
    };
  }

  #planSnmp(listen: ListenConfig): Plan {
    const protocol = listen.transport.startsWith('udp') ? 'udp' : 'tcp';
    const { dispatcher } = this.#engine;
    const shared = { binder: this.#binder, addresses: this.#addresses, connections: this.#connections };
    const terms = { ...shared, tcp: this.#tcp, limits: this.#engine.limits, faults: strangersLog(this.#log) };
    return {
      protocol: 'snmp',
      address: formatListen(listen),
      grant: { protocol, host: listen.host, port: listen.port },
      open: (isActive) => {
        const isServing = () => this.#serving && isActive();
        const receive: Receive = (message, sender) =>
          isServing() ? dispatcher.receive(message, sender) : sender.settled?.();
        if (protocol === 'tcp') return listenTcp(listen, { ...terms, receive, isServing });
        return listenUdp(listen, { ...terms, receive: this.#inbox.before(receive) });
      },
    };
  }

  #planMetrics(listen: ListenConfig): Plan {
    const terms = { binder: this.#binder, faults: strangersLog(this.#log) };
    return {
      protocol: 'metrics',
      address: formatListen(listen),
      grant: { protocol: 'tcp', host: listen.host, port: listen.port },
      open: async (isActive) => {
        const { listenMetrics } = await import('./metrics/endpoint.js');
        return listenMetrics(listen, this.#master, { ...terms, isServing: () => this.#serving && isActive() });
      },
    };
  }
}

/** Anyone on the network can cause these lines, so they have a small allowance of their own. */
function strangersLog(log: Logger): ThrottledLog {
  return new ThrottledLog(log, 10, 0.1);
}
