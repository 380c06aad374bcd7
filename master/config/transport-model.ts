import type { AgentxAddress } from '../../sdk/agentx/address.js';
import type { Oid } from '../../sdk/smi/oid.js';
import type { ProfileName } from '../sessions/profiles.js';
import type { Endpoint } from '../transport/endpoint.js';
import type { Located } from './model.js';

/** The part of a configuration that says where and how the master listens. */
export interface TransportConfig {
  readonly listen: readonly ListenConfig[];
  readonly agentx: readonly AgentxSocketConfig[];
  readonly tcp: TcpConfig;
  readonly runAs?: RunAsConfig;
  readonly metrics?: { readonly listen: ListenConfig };
}

/** Limits on SNMP over TCP. */
export interface TcpConfig {
  /** Over all listeners. */
  readonly maxConnections: number;
  /** Seconds. */
  readonly idleTimeout: number;
}

export interface RunAsConfig extends Located {
  /** A name, or a numeric ID as digits. */
  readonly user: string;
  /** Absent: the user's primary group. */
  readonly group?: string;
  /** Whether it gets the other groups of which the user is a member. */
  readonly supplementaryGroups?: boolean;
}

export interface ListenConfig extends Endpoint, Located {}

/** What the master lets the subagents on one socket or channel do, and how it talks to them. */
export interface SessionPolicy {
  /** Subtrees that they may register in. Absent: anywhere. */
  readonly allow?: readonly Oid[];
  /** Subtrees in which their registrations succeed and have no effect. */
  readonly omit?: readonly Oid[];
  /** Absent: chosen from each Open PDU. */
  readonly profile?: ProfileName;
  /** Whether to send them GetBulk. Absent: as the profile says. */
  readonly bulk?: boolean;
  /** Seconds to wait for a session or region that asks for no timeout of its own. */
  readonly timeout?: number;
}

export interface AgentxSocketConfig extends SessionPolicy, Located {
  readonly listen: AgentxAddress;
  readonly mode?: number;
  /** A name, or a numeric ID as digits. */
  readonly owner?: string;
  readonly group?: string;
  /** Present exactly when `listen` is a tls: address. */
  readonly tls?: TlsConfig;
}

export interface TlsConfig {
  /** PEM text, as are `key` and `ca`. */
  readonly cert: string;
  readonly key: string;
  readonly ca: string;
  /** Absent: every certificate that `ca` has signed. */
  readonly clients?: readonly TlsClientConfig[];
  /** A `FILE:LINE: cause; fix` for each file that is out of date. That is no reason to keep SNMP from starting. */
  readonly dateFaults: readonly string[];
}

/** Has exactly one of `name` and `fingerprint`. */
export interface TlsClientConfig {
  readonly name?: string;
  /** SHA-256, as upper-case octets with colons between. */
  readonly fingerprint?: string;
  /** Lies within the socket's. */
  readonly allow?: readonly Oid[];
}
