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
}
