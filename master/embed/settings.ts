import type { DiskCheck, Options as HostOptions, ProcessCheck } from '../../subagents/host/options.js';
import type { Options as Interfaces } from '../../subagents/interfaces/options.js';
import type { Options as Ip } from '../../subagents/ip/options.js';
import type { OverrideOptions } from '../../subagents/overrides/options.js';
import type { ExecOptions, ExtendOptions, PassOptions } from '../../subagents/scripts/options.js';
import type { LimitValues } from '../limits.js';

// The configuration as it is written. `npm run schema` makes agentxd.schema.json from it, and ../config reads it.

/** A single value counts as a list of one. */
type List<Item> = Item | readonly Item[];
/** Numbers or a name, such as 1.3.6.1.2.1.1 or IF-MIB::ifDescr.1. */
type Oid = string;
/** A name or a numeric ID. */
type Account = string | number;
/** The text itself, or where to find it. */
type Secret = string | { readonly env: string } | { readonly file: string };

/** The keys of agentxd's configuration. */
export interface Settings {
  /** Addresses for SNMP, such as udp:0.0.0.0:161 or tcp6:[::1]:161. A file must have one. */
  readonly listen?: List<string | number>;
  /** Sockets for subagents. */
  readonly agentx?: List<string | AgentxSocket>;
  /** The limits of SNMP over TCP. */
  readonly tcp?: {
    /** Over all listeners. Default: 128. */
    readonly maxConnections?: number;
    /** Seconds. Default: 60. */
    readonly idleTimeout?: number;
  };
  /** The user that the whole process becomes once the ports are bound. */
  readonly runAs?:
    | Account
    | { readonly user: Account; readonly group?: Account; readonly supplementaryGroups?: boolean };
  /** Where to serve /metrics and /health, such as tcp:127.0.0.1:9161. */
  readonly metrics?: string | number | { readonly listen: string | number };
  /** The largest SNMP message sent, 484 to 65507 bytes. */
  readonly maxMessageSize?: number;
  /** Bounds on what peers can make the master hold. */
  readonly limits?: Partial<LimitValues>;
  /** The folder for durable state and the control socket. */
  readonly state?: string;
  /** snmpEngineID, in hex. Default: made once, and stored. */
  readonly engineId?: string;
  /** A count of boots to go on from. */
  readonly engineBoots?: number;
  readonly log?: { readonly level?: 'debug' | 'info' | 'warn' | 'error' | 'silent' };
  /** Values for the system group. */
  readonly system?: System;
  /** Folders of MIB files, for names. */
  readonly mibs?: List<string>;
  /** Plugin directories and bundled subagents. */
  readonly plugins?: List<string | { readonly directory: string } | Bundled>;
  /** Named sets of OIDs. The view `all` always exists. */
  readonly views?: Readonly<Record<string, View>>;
  /** The long form of access control: rules by group. */
  readonly groups?: Readonly<Record<string, List<Rule>>>;
  /** SNMPv1 and v2c communities. The first that matches applies. */
  readonly communities?: List<Community>;
  /** SNMPv3 users. */
  readonly users?: List<User>;
  /** The group of each user that is made over SNMP. */
  readonly members?: Readonly<Record<string, string>>;
  /** Receivers for traps and informs. */
  readonly notify?: List<NotifyTarget>;
  /** Other agents to forward to. */
  readonly proxy?: List<ProxyTarget>;
}

interface AgentxSocket {
  /** unix:PATH, tcp:HOST:PORT or tls:HOST:PORT. */
  readonly listen: string;
  /** For a Unix socket: octal digits, such as "0660". */
  readonly mode?: string;
  readonly owner?: Account;
  readonly group?: Account;
  /** The subtrees that its subagents may register in. Default: anywhere. */
  readonly allow?: List<Oid>;
  /** How to talk to its subagents. Default: chosen by their descriptions. */
  readonly profile?: 'sdk' | 'net-snmp' | 'unknown';
  /** Whether to trust its subagents with GetBulk. */
  readonly bulk?: boolean;
  /** Seconds to wait for a subagent that asks for no timeout of its own. */
  readonly timeout?: number;
  /** For TLS: the PEM file of the master's certificate. */
  readonly cert?: string;
  /** For TLS: the PEM file of the master's private key. */
  readonly key?: string;
  /** For TLS: the PEM file of the authority that signs subagents' certificates. */
  readonly ca?: string;
  /** For TLS: who may connect. Default: all that `ca` has signed. */
  readonly clients?: List<
    string | { readonly name?: string; readonly fingerprint?: string; readonly allow?: List<Oid> }
  >;
}

interface WritableSystem {
  readonly contact?: string;
  readonly name?: string;
  readonly location?: string;
  /** snmpEnableAuthenTraps */
  readonly authenticationTraps?: boolean;
}

interface System extends WritableSystem {
  readonly description?: string;
  readonly objectId?: Oid;
  /** 0 to 127. */
  readonly services?: number;
  /** Values that last until a manager sets others. */
  readonly initial?: WritableSystem;
  /** Whose sysDescr, sysObjectID, sysContact and sysLocation to use by default. */
  readonly defaults?: 'agentxd' | 'snmpd';
}

interface Supervision {
  readonly isolation?: 'worker' | 'process';
  /** The subtrees that it may register in. */
  readonly allow?: List<Oid>;
  /** Subtrees in which its objects are left out. */
  readonly omit?: List<Oid>;
  /** Default: 256MB. */
  readonly memory?: string;
  /** Seconds for loading and setup. Default: 10. */
  readonly startTimeout?: number;
  readonly user?: Account;
}

interface BundledAs<Name, Options> extends Supervision {
  readonly bundled: Name;
  readonly options?: Options;
}

interface Host extends Omit<HostOptions, 'disks' | 'processes' | 'allDisks' | 'load'> {
  /** The rows of dskTable. */
  readonly disks?: List<string | (Omit<DiskCheck, 'minPercent'> & { readonly minPercent?: number | string })>;
  /** Adds every other file system to dskTable, with this least free percentage. */
  readonly allDisks?: number | string;
  /** The highest load averages over 1, 5 and 15 minutes. */
  readonly load?: List<number>;
  /** The rows of prTable. */
  readonly processes?: List<string | ProcessCheck>;
}

type Script<Options> = Omit<Options, 'command'> & {
  /** The program and its arguments; with `shell`, a command line. */
  readonly command: List<string>;
};

interface Scripts {
  /** Commands whose output NET-SNMP-EXTEND-MIB shows. */
  readonly extend?: List<Script<ExtendOptions>>;
  /** Commands whose first line and exit status extTable shows. */
  readonly exec?: List<Script<ExecOptions>>;
  /** Subtrees whose program is run once for each request. */
  readonly pass?: List<Script<PassOptions>>;
  /** Subtrees whose program keeps running. */
  readonly passPersist?: List<Script<PassOptions>>;
  /** Variables of the agent's environment that scripts get, beside the usual ones. */
  readonly inherit?: List<string>;
}

interface Overrides {
  readonly values?: List<Omit<OverrideOptions, 'value'> & { readonly value?: string | number }>;
}

type Bundled =
  | BundledAs<'interfaces', Interfaces>
  | BundledAs<'host', Host>
  | BundledAs<'ip', Ip>
  | BundledAs<'scripts', Scripts>
  | BundledAs<'overrides', Overrides>;

/** An OID, in which `*` stands for any number, or a subtree with its mask. */
type Family = Oid | { readonly subtree: Oid; readonly mask?: string };

/** The longest entry that matches decides. */
interface View {
  readonly include?: List<Family>;
  readonly exclude?: List<Family>;
}

interface Views {
  /** The name of a view. */
  readonly read?: string;
  /** The name of a view. */
  readonly write?: string;
  /** The name of a view. */
  readonly notify?: string;
}

interface Rule extends Views {
  /** The least that the rule takes. */
  readonly level: 'noAuthNoPriv' | 'authNoPriv' | 'authPriv';
  readonly model?: 'any' | 'v1' | 'v2c' | 'usm';
  /** A name, or a prefix and `*`. */
  readonly context?: string;
}

interface Community extends Views {
  readonly name: Secret;
  /** Source addresses or networks. Default: any. */
  readonly from?: List<string>;
  /** Default: both. */
  readonly version?: 'v1' | 'v2c';
  /** Refuses what the entry matches. */
  readonly deny?: boolean;
  /** One of `groups`, in place of views. */
  readonly group?: string;
  readonly context?: string;
}

/** Has one of `password`, `key` and `masterKey`. */
interface Keyed<Protocol> {
  readonly protocol: Protocol;
  /** 8 bytes or more. */
  readonly password?: Secret;
  /** A localised key, in hex. */
  readonly key?: Secret;
  /** A key that is not yet localised, in hex. */
  readonly masterKey?: Secret;
}

interface Credentials {
  readonly name: string;
  readonly auth?: Keyed<'md5' | 'sha1' | 'sha224' | 'sha256' | 'sha384' | 'sha512'>;
  readonly priv?: Keyed<'des' | 'aes128' | 'aes192' | 'aes256' | 'aes192-cisco' | 'aes256-cisco'>;
}

interface User extends Credentials, Views {
  /** One of `groups`, in place of views. */
  readonly group?: string;
  /** A name, or a prefix and `*`. Default: every context. */
  readonly context?: string;
}

interface Target {
  /** Such as udp:nms.example.org:162. */
  readonly to: string;
  /** Default: v3 with `user`, and otherwise v2c. */
  readonly version?: 'v1' | 'v2c' | 'v3';
  readonly community?: Secret;
  /** One of `users`, or credentials of its own. */
  readonly user?: string | Credentials;
  /** The local address to send from. */
  readonly source?: string;
  /** Seconds for each attempt. */
  readonly timeout?: number;
  readonly retries?: number;
}

interface NotifyTarget extends Target {
  /** Sends informs in place of traps. */
  readonly inform?: boolean;
  /** The notify view. */
  readonly view?: string;
  readonly filter?: View;
}

interface ProxyTarget extends Target {
  /** The context to forward, or to mount `subtree` in. */
  readonly context?: string;
  /** The context engine ID to forward, in hex. */
  readonly engineId?: string;
  /** Where to mount the target's objects in the local tree. */
  readonly subtree?: Oid;
  readonly remoteContext?: string;
  readonly remoteSubtree?: Oid;
  /** Forwards notifications in place of requests. */
  readonly notifications?: boolean;
}
