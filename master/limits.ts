/** Bounds on what one peer can make the master hold. docs/agentx.md lists them. */
export const LIMITS = {
  connections: 4096,
  sessions: 16_384,
  contexts: 4096,
  /** SnmpAdminString (SIZE(0..32)), as in vacmContextName. */
  contextBytes: 32,
  regionsPerSession: 1_000_000,
  /** A walk visits each subtree of a range, unless the range is the last sub-identifier and they all adjoin. */
  subtreesPerRange: 4096,
  indexObjects: 65_536,
  indexValuesPerSession: 1_000_000,
  /** The longest DisplayString, and more than a name has room for. */
  indexValueBytes: 255,
  capabilitiesPerSession: 1024,
  /** Reads sent to one session, or queued for it, and not yet answered. */
  readsPerSession: 1024,
  /** With this much unread by a subagent, reads fail at once. */
  backlogBytes: 1024 * 1024,
  /** With this much unread, its connection is closed. */
  fatalBacklogBytes: 32 * 1024 * 1024,
  waitingSets: 1024,
  /** Different questions that one proxy target has been asked and has not answered. */
  readsPerTarget: 256,
  /** For each target, of traps and of informs. */
  queuedNotifications: 65_536,
  queuedNotificationBytes: 16 * 1024 * 1024,
  /** In each of the tables of users, groups, rules, views, communities and addresses, before managers can add no more. */
  rowsPerTable: 10_000,
  /** Of plugins, of other subagents and of proxy entries, each, in `top` and in the metrics. */
  namesInStatistics: 500,
} as const;
