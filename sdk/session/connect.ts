import { createConnection } from 'node:net';
import { type AgentxAddress, DEFAULT_MASTER, formatAgentxAddress, parseAgentxAddress } from '../agentx/address.js';
import { type Channel, streamChannel } from '../agentx/channel.js';
import { checkKeys, declaring } from '../objects/declaration.js';
import { consoleLog, guardedLog, type Log } from '../objects/log.js';
import { type Session, SubagentSession } from './session.js';
import type { Subagent } from './subagent.js';

export interface ConnectOptions<Options = Record<string, unknown>> {
  /** `unix:PATH` or `tcp:HOST:PORT`. Default: `unix:/var/agentx/master`. */
  readonly master?: string;
  /** Becomes `agent.options`. */
  readonly options?: Options;
  /** Default: warnings and errors on standard error. */
  readonly log?: Log;
}

const DIAL_TIMEOUT_MS = 3000;

const ADVICE: Record<string, string> = {
  ENOENT: 'there is no such socket; check that the master runs and listens there',
  ECONNREFUSED: 'nothing listens there; check that the master runs',
  EACCES: 'this user may not use the socket or enter its folder; check the mode and group of both',
};

/**
 * Runs a subagent inside this application, under any AgentX master. If the master is down, or goes down later,
 * the session keeps trying in the background; it keeps the process alive until it is closed.
 * Rejects only for a bad argument, or with what `setup` threw.
 *
 * @example
 * const session = await connect(queues, { master: 'unix:/var/agentx/master' });
 * process.once('SIGTERM', () => session.close());
 */
export async function connect<Options>(
  subagent: Subagent<Options>,
  settings: ConnectOptions<NoInfer<Options>> = {},
): Promise<Session> {
  declaring('connect', () => checkKeys(settings, ['master', 'options', 'log']));
  const address = parseAgentxAddress(settings.master ?? DEFAULT_MASTER);
  const session = new SubagentSession(subagent, {
    options: settings.options ?? ({} as Options),
    log: declaring('connect', () => guardedLog(settings.log ?? consoleLog(subagent?.name))),
    dial: (signal) => dial(address, signal),
    reconnect: true,
  });
  await session.start();
  return session;
}

function dial(address: AgentxAddress, signal: AbortSignal): Promise<Channel> {
  return new Promise((resolve, reject) => {
    const socket = createConnection({ ...address, noDelay: true });
    const giveUp = () => socket.destroy(new Error('it does not answer'));
    const timer = setTimeout(giveUp, DIAL_TIMEOUT_MS);
    signal.addEventListener('abort', giveUp);
    const settle = (error?: NodeJS.ErrnoException) => {
      clearTimeout(timer);
      signal.removeEventListener('abort', giveUp);
      socket.off('error', settle);
      if (!error) return resolve(streamChannel(socket));
      const cause = ADVICE[error.code ?? ''] ?? (error.message || error.code);
      reject(new Error(`cannot reach the master at ${formatAgentxAddress(address)}: ${cause}`, { cause: error }));
    };
    socket.once('connect', settle).once('error', settle);
  });
}
