import type { AgentxAddress } from '../../sdk/agentx/address.js';
import type { Oid } from '../../sdk/smi/oid.js';
import type { ProfileName } from '../sessions/profiles.js';
import type { Located } from './model.js';

/** The part of a configuration that says where and how the master listens. */
export interface TransportConfig {
  readonly listen: readonly ListenConfig[];
  readonly agentx: readonly AgentxSocketConfig[];
}

export interface ListenConfig extends Located {
  readonly transport: 'udp' | 'udp6';
  readonly host: string;
  readonly port: number;
}

/** What the master lets the subagents on one socket or channel do, and how it talks to them. */
export interface SessionPolicy {
  /** Subtrees that they may register in. Absent: anywhere. */
  readonly allow?: readonly Oid[];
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
}
