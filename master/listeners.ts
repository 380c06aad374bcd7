import type { TransportConfig } from './config/transport-model.js';
import type { Engine } from './engine.js';
import type { Logger } from './log/logger.js';
import { ThrottledLog } from './log/throttled-log.js';
import { listenAgentx } from './sessions/agentx-listener.js';
import { type Listener, listenUdp } from './transport/udp-listener.js';

/** Opens every socket of a configuration. Throws an OperatorError, with none of them left open, if one cannot be had. */
export async function openListeners(config: TransportConfig, engine: Engine, log: Logger): Promise<Listener> {
  const listeners: Listener[] = [];
  const close = async () => void (await Promise.all(listeners.map((listener) => listener.close())));
  try {
    // AgentX first: whoever sees an SNMP answer may take it that subagents can connect.
    for (const socket of config.agentx) {
      listeners.push(await listenAgentx(engine.agentx, socket, { faults: new ThrottledLog(log) }));
    }
    const receive = engine.dispatcher.receive.bind(engine.dispatcher);
    for (const listen of config.listen) listeners.push(await listenUdp(listen, receive, new ThrottledLog(log)));
  } catch (error) {
    await close();
    throw error;
  }
  return { close };
}
