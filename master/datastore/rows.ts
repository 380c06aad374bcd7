import type { TargetSecret } from '../config/target-model.js';
import type { Destination } from '../manager/link.js';
import type { Credentials } from '../security/usm/keys.js';
import type { StoredRow } from './row-table.js';

// The state file holds these rows as they are, so a field's name and meaning are part of its format.
// OIDs are dotted. A row that is not ready may lack the fields that have no default in its MIB.

/** usmUserTable (RFC 3414) */
export interface UserRow extends StoredRow {
  readonly engineId: Uint8Array;
  readonly name: string;
  readonly securityName: string;
  readonly authProtocol: string;
  readonly authKey: Uint8Array;
  readonly privProtocol: string;
  readonly privKey: Uint8Array;
  readonly public: Uint8Array;
  /** Whether it has its secrets. It can get them only once. */
  readonly cloned: boolean;
  /** Only from the configuration, and never stored: the passwords, for use with other engines. */
  readonly credentials?: Credentials;
}

/** vacmSecurityToGroupTable (RFC 3415) */
export interface MemberRow extends StoredRow {
  readonly model: number;
  readonly securityName: string;
  readonly group: string;
}

/** vacmAccessTable. An empty view name is no view. */
export interface RuleRow extends StoredRow {
  readonly group: string;
  readonly context: string;
  readonly model: number;
  readonly level: number;
  readonly match: 'exact' | 'prefix';
  readonly read: string;
  readonly write: string;
  readonly notify: string;
}

/** vacmViewTreeFamilyTable */
export interface FamilyRow extends StoredRow {
  readonly view: string;
  readonly subtree: string;
  readonly mask: Uint8Array;
  readonly type: 'included' | 'excluded';
}

/** snmpCommunityTable (RFC 3584) */
export interface CommunityRow extends StoredRow {
  readonly index: string;
  readonly name: Uint8Array;
  readonly securityName: string;
  readonly contextEngineId: Uint8Array;
  readonly context: string;
  /** Empty: any source. */
  readonly tag: string;
  /** Only from the configuration, and never stored: the one security model that it is for. */
  readonly model?: number;
  /** Likewise: what it matches is refused. */
  readonly deny?: boolean;
}

/** snmpTargetAddrTable (RFC 3413), with the two columns of snmpTargetAddrExtTable. */
export interface AddressRow extends StoredRow {
  readonly name: string;
  readonly domain: string;
  readonly address: Uint8Array;
  /** Hundredths of a second. */
  readonly timeout: number;
  readonly retries: number;
  readonly tags: string;
  readonly params: string;
  readonly mask: Uint8Array;
  /** 0: not known. */
  readonly maxMessageSize: number;
  /** Only from the configuration, and never stored: it can also say a host name, a zone and a source. */
  readonly destination?: Destination;
}

/** snmpTargetParamsTable (RFC 3413) */
export interface ParamsRow extends StoredRow {
  readonly name: string;
  /** The number in a message's version field. */
  readonly version: number;
  readonly model: number;
  readonly securityName: string;
  readonly level: number;
  /** Only from the configuration, and never stored. A secret for sending is thus no secret for getting in. */
  readonly secret?: TargetSecret;
}

/** snmpNotifyTable */
export interface NotifyRow extends StoredRow {
  readonly name: string;
  readonly tag: string;
  readonly type: 'trap' | 'inform';
}

/** snmpNotifyFilterProfileTable */
export interface ProfileRow extends StoredRow {
  readonly params: string;
  readonly profile: string;
}

/** snmpNotifyFilterTable */
export interface FilterRow extends StoredRow, Pick<FamilyRow, 'subtree' | 'mask' | 'type'> {
  readonly profile: string;
}

/** snmpProxyTable */
export interface ProxyRow extends StoredRow {
  readonly name: string;
  readonly type: 'read' | 'write' | 'trap' | 'inform';
  readonly contextEngineId: Uint8Array;
  readonly context: string;
  readonly paramsIn: string;
  readonly target: string;
  readonly tag: string;
  /** Only from the configuration, and never stored. Access control then decides who may use it, not `paramsIn`. */
  readonly configured?: {
    readonly anyEngine: boolean;
    readonly anyContext: boolean;
    /** Absent: the one that was asked for. */
    readonly remoteContext: string | undefined;
  };
}
