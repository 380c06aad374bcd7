const MEBIBYTE = 1024 * 1024;

/** Bounds on what peers can make the master hold. Each is a key of `limits`, and docs/reliability.md has them all. */
export interface LimitValues {
  /** The size of an SNMP message that is received. */
  readonly messageBytes: number;
  /** Varbinds in a request. */
  readonly varbinds: number;
  /** Varbinds in the answer to a GetBulk, which has at least one repetition. */
  readonly bulkVarbinds: number;
  /** Sub-identifiers in a name of a request. */
  readonly oidLength: number;
  /** Datagrams that wait for the master's thread. */
  readonly inboxBytes: number;
  /** Requests that have been taken and not yet answered. */
  readonly pendingRequests: number;
  /** The size of the messages of pending requests. */
  readonly pendingBytes: number;
  /** Reads that wait for one session or proxy target. */
  readonly readsPerSubagent: number;
  /** The size of the messages that wait for one session or proxy target. */
  readonly readBytesPerSubagent: number;
  /** Different questions that one proxy target has been asked and has not answered. */
  readonly readsPerTarget: number;
  /** Sets that wait for other sets. */
  readonly waitingSets: number;
  /** The size of the messages of waiting sets. */
  readonly waitingSetBytes: number;
  /** Replies that one UDP socket has not yet been able to send. */
  readonly unsentBytes: number;
  /** The size of an AgentX PDU that is received. */
  readonly pduBytes: number;
  /** What a subagent may leave unread. With 32 times as much it is closed. */
  readonly unreadBytes: number;
  /** AgentX connections, those of plugins included. */
  readonly connections: number;
  /** AgentX sessions. */
  readonly sessions: number;
  /** Contexts in which something is registered. */
  readonly contexts: number;
  /** Regions of all sessions. */
  readonly regions: number;
  readonly regionsPerSession: number;
  /** Values in a range before the last sub-identifier, each of which a walk has to visit. */
  readonly rangeWidth: number;
  /** Allocated index values of all sessions. */
  readonly indexes: number;
  readonly indexesPerSession: number;
  /** Objects of which an index value has ever been allocated. */
  readonly indexObjects: number;
  readonly capabilitiesPerSession: number;
  /** Rows in one of the master's tables, before managers can add no more. */
  readonly rowsPerTable: number;
  /** Traps, and informs, that wait for one target. */
  readonly queuedNotifications: number;
  readonly queuedNotificationBytes: number;
}

export type LimitName = keyof LimitValues;

export const DEFAULT_LIMITS: LimitValues = {
  messageBytes: 65_535,
  varbinds: 10_000,
  bulkVarbinds: 65_535,
  oidLength: 128,
  inboxBytes: 4 * MEBIBYTE,
  pendingRequests: 16_384,
  pendingBytes: 4 * MEBIBYTE,
  readsPerSubagent: 1024,
  readBytesPerSubagent: MEBIBYTE / 2,
  readsPerTarget: 256,
  waitingSets: 1024,
  waitingSetBytes: MEBIBYTE / 2,
  unsentBytes: 4 * MEBIBYTE,
  pduBytes: 8 * MEBIBYTE,
  unreadBytes: MEBIBYTE,
  connections: 4096,
  sessions: 16_384,
  contexts: 4096,
  regions: 1_000_000,
  regionsPerSession: 250_000,
  rangeWidth: 4096,
  indexes: 1_000_000,
  indexesPerSession: 250_000,
  indexObjects: 65_536,
  capabilitiesPerSession: 1024,
  rowsPerTable: 10_000,
  queuedNotifications: 65_536,
  queuedNotificationBytes: 16 * MEBIBYTE,
};

/** SnmpAdminString (SIZE(0..32)), as in vacmContextName. */
export const MAX_CONTEXT_BYTES = 32;

/** The limits of one master, and how often each has refused something. */
export class Limits {
  values = DEFAULT_LIMITS;
  readonly refusals = new Map<LimitName | 'tcp.maxConnections', number>();

  /** Counts a refusal if not. */
  allows(name: LimitName, amount: number): boolean {
    if (amount <= this.values[name]) return true;
    this.count(name);
    return false;
  }

  count(name: LimitName | 'tcp.maxConnections'): void {
    this.refusals.set(name, (this.refusals.get(name) ?? 0) + 1);
  }

  /** For a log line. */
  describe(name: LimitName): string {
    return `"limits.${name}" is ${this.values[name]}`;
  }
}
