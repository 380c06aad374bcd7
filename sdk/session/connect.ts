import { createConnection, type Socket } from 'node:net';
import {
  type AgentxAddress,
  DEFAULT_MASTER,
  formatAgentxAddress,
  MAX_SOCKET_PATH,
  parseAgentxAddress,
} from '../agentx/address.js';
import { type Channel, streamChannel } from '../agentx/channel.js';
import { checkKeys, declaring } from '../objects/declaration.js';
import { consoleLog, guardedLog, type Log } from '../objects/log.js';
import { type Session, SubagentSession } from './session.js';
import type { Subagent } from './subagent.js';
import { checkTlsSettings, type TlsSettings, tlsOpener } from './tls.js';

export interface ConnectOptions<Options = Record<string, unknown>> {
  /** `unix:PATH`, `tcp:HOST:PORT` or `tls:HOST:PORT`. Default: `unix:/var/agentx/master`. */
  readonly master?: string;
  /** For a `tls:` master, whose certificate must be for HOST. */
  readonly tls?: TlsSettings;
  /** Becomes `agent.options`. */
  readonly options?: Options;
  /** Default: warnings and errors on standard error. */
  readonly log?: Log;
}

const DIAL_TIMEOUT_MS = 3000;

const UNTRUSTED = 'its certificate is not signed by "tls.ca"';

const ADVICE: Record<string, string> = {
  ENOENT: 'there is no such socket; check that the master runs and listens there',
  ECONNREFUSED: 'nothing listens there; check that the master runs',
  EACCES: 'this user may not use the socket or enter its folder; check the mode and group of both',
  DEPTH_ZERO_SELF_SIGNED_CERT: UNTRUSTED,
  SELF_SIGNED_CERT_IN_CHAIN: UNTRUSTED,
  UNABLE_TO_GET_ISSUER_CERT_LOCALLY: UNTRUSTED,
  UNABLE_TO_VERIFY_LEAF_SIGNATURE: UNTRUSTED,
  ERR_TLS_CERT_ALTNAME_INVALID: 'its certificate is for another name; write a name or address that the certificate has',
  ERR_SSL_WRONG_VERSION_NUMBER: 'it does not speak TLS; check the port',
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
  declaring('connect', () => checkKeys(settings, ['master', 'tls', 'options', 'log']));
  const address = parseAgentxAddress(settings.master ?? DEFAULT_MASTER);
  if (address.transport === 'unix' && Buffer.byteLength(address.path) > MAX_SOCKET_PATH)
    throw new RangeError(
      `connect: ${address.path} is too long for a Unix socket; use at most ${MAX_SOCKET_PATH} bytes`,
    );
  const { tls } = settings;
  declaring('connect', () => checkTlsSettings(address.transport, tls));
  const open =
    tls && address.transport === 'tls'
      ? await tlsOpener(address.host, address.port, tls)
      : () => createConnection({ ...address, noDelay: true });
  const session = new SubagentSession(subagent, {
    options: settings.options ?? ({} as Options),
    log: declaring('connect', () => guardedLog(settings.log ?? consoleLog(subagent?.name))),
    dial: (signal) => dial(address, open, signal),
    reconnect: true,
  });
  await session.start();
  return session;
}

function dial(address: AgentxAddress, open: () => Socket, signal: AbortSignal): Promise<Channel> {
  return new Promise((resolve, reject) => {
    const socket = open();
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
    socket.once(address.transport === 'tls' ? 'secureConnect' : 'connect', settle).once('error', settle);
  });
}
