import type { Oid } from '../../sdk/smi/oid.js';
import type { ViewFamily } from '../access/view.js';
import type { LimitValues } from '../limits.js';
import type { Network } from '../security/network.js';
import type { Credentials } from '../security/usm/keys.js';
import type { NotifyConfig, ProxyConfig } from './target-model.js';
import type { TransportConfig } from './transport-model.js';

/** A validated configuration: defaults are filled in, paths are absolute and secrets are resolved. */
export interface Config extends TransportConfig {
  /** The largest SNMP message that the master sends, in bytes. */
  readonly maxMessageSize: number;
  /** Those that differ from their defaults. */
  readonly limits?: Partial<LimitValues>;
  readonly state?: string;
  /** Folders of MIB files, for the names in plugins' settings. */
  readonly mibs?: readonly string[];
  /** Absent: the stored one, or a new one. */
  readonly engineId?: Buffer;
  /** The boots that were counted elsewhere, above which the count goes on. */
  readonly engineBoots?: number;
  readonly log: { readonly level: LogLevel };
  readonly system: SystemConfig;
  readonly plugins: readonly PluginEntry[];
  /** Always has `all`. */
  readonly views: ReadonlyMap<string, readonly ViewFamily[]>;
  readonly groups: ReadonlyMap<string, readonly RuleConfig[]>;
  readonly communities: readonly CommunityConfig[];
  readonly users: readonly UserConfig[];
  /** The groups of users that are made over SNMP, by user. */
  readonly members?: ReadonlyMap<string, string>;
  readonly notify: readonly NotifyConfig[];
  readonly proxy: readonly ProxyConfig[];
  /** `FILE:LINE: ...` for what was read and has no effect. */
  readonly warnings?: readonly string[];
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
  readonly authenticationTraps?: boolean;
  /** What the writable objects hold until a manager sets them. */
  readonly initial?: Pick<SystemConfig, 'contact' | 'name' | 'location' | 'authenticationTraps'>;
}

export type PluginEntry = DirectoryEntry | BundledEntry;

export interface DirectoryEntry extends Located {
  readonly directory: string;
}

export interface BundledEntry extends Located {
  /** The name of a folder in subagents/. */
  readonly bundled: string;
  readonly settings: PluginSettings;
}

interface Views {
  readonly read?: string;
  readonly write?: string;
  readonly notify?: string;
}

/** What a community or a user may do: views of its own, or a group, never both. */
export interface Grant extends Views {
  readonly group?: string;
}

export interface ContextMatch {
  readonly context: string;
  readonly match: 'exact' | 'prefix';
}

export interface RuleConfig extends Views, ContextMatch {
  readonly model: number;
  /** The least that the rule takes. */
  readonly level: number;
}

export interface CommunityConfig extends Grant {
  readonly name: string;
  /** Absent: any source. */
  readonly from?: readonly Network[];
  /** Absent: both. */
  readonly version?: 'v1' | 'v2c';
  /** What it matches is refused, whatever follows. */
  readonly deny?: boolean;
  /** Empty for the default context. */
  readonly context: string;
}

export interface UserConfig extends Credentials, Grant, ContextMatch {
  readonly name: string;
}

/** The `NAME.yaml` beside a plugin. */
export interface PluginSettings {
  readonly isolation: 'worker' | 'process';
  readonly options: object;
  readonly allow?: readonly Oid[];
  readonly omit?: readonly Oid[];
  /** In bytes. */
  readonly memory: number;
  /** Seconds from the start of a version until it has to be serving. */
  readonly startTimeout: number;
  /** A name, or a numeric ID as digits. Only with `isolation: process`. */
  readonly user?: string;
  /** An AgentX program and its arguments, run in place of a module. Implies `isolation: process`. */
  readonly command?: readonly string[];
}
