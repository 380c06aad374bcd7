import { agentx } from './agentx.js';
import { listen } from './listen.js';
import { metrics } from './metrics.js';
import { optional, originOf, type Reader } from './reader.js';
import { account, boolean, integer } from './scalars.js';
import { section } from './section.js';
import type { RunAsConfig, TcpConfig } from './transport-model.js';

const TCP_DEFAULTS: TcpConfig = { maxConnections: 128, idleTimeout: 60 };

const tcpFields = section({
  maxConnections: optional(integer(1, 65_535)),
  idleTimeout: optional(integer(1, 86_400, 'a whole number of seconds')),
});
const tcp: Reader<TcpConfig> = async (value, place) => ({ ...TCP_DEFAULTS, ...(await tcpFields(value, place)) });

const runAsFields = section(
  { user: account, group: optional(account), supplementaryGroups: optional(boolean) },
  { required: { user: 'agentxd' }, shorthand: 'user' },
);
// Not optional(): a template that leaves the user blank must not leave the master as root.
const runAs: Reader<RunAsConfig> = async (value, place) => ({
  ...(await runAsFields(value, place)),
  origin: originOf(value, place),
});

/** The top-level keys that fill a TransportConfig. */
export const TRANSPORT_FIELDS = { listen, agentx, tcp, runAs, metrics: optional(metrics) };

/** For the keys that a file leaves out. */
export const TRANSPORT_DEFAULTS = { agentx: [], tcp: TCP_DEFAULTS };
