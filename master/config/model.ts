import type { Oid } from '../../sdk/smi/oid.js';
import type { ViewFamily } from '../access/view.js';
import type { Network } from '../security/network.js';
import type { TransportConfig } from './transport-model.js';

/** A validated configuration: defaults are filled in, paths are absolute and secrets are resolved. */
export interface Config extends TransportConfig {
  /** The largest SNMP message that the master sends, in bytes. */
  readonly maxMessageSize: number;
  readonly state?: string;
  readonly log: { readonly level: LogLevel };
  readonly system: SystemConfig;
  readonly plugins: readonly PluginSource[];
  /** Always has `all`. */
  readonly views: ReadonlyMap<string, readonly ViewFamily[]>;
  readonly communities: readonly CommunityConfig[];
}

export type LogLevel = 'debug' | 'info' | 'warn' | 'error' | 'silent';

/** An entry that can still fail at start, and then has to say where it was written. */
export interface Located {
  /** `FILE:LINE` */
  readonly origin: string;
}

export interface SystemConfig {
  readonly description?: string;
  readonly objectId?: Oid;
  readonly contact?: string;
  readonly name?: string;
  readonly location?: string;
  readonly services?: number;
}

export interface PluginSource extends Located {
  readonly directory: string;
}

export interface CommunityConfig {
  readonly name: string;
  /** Absent: any source. */
  readonly from?: readonly Network[];
  readonly read?: string;
  readonly write?: string;
  /** Empty for the default context. */
  readonly context: string;
}

/** The `NAME.yaml` beside a plugin. */
export interface PluginSettings {
  readonly isolation: 'worker' | 'process';
  readonly options: Readonly<Record<string, unknown>>;
  readonly allow?: readonly Oid[];
  /** In bytes. */
  readonly memory: number;
  /** Seconds from the start of a version until it has to be serving. */
  readonly startTimeout: number;
  /** A name, or a numeric ID as digits. Only with `isolation: process`. */
  readonly user?: string;
  /** An AgentX program and its arguments, run in place of a module. Implies `isolation: process`. */
  readonly command?: readonly string[];
}
