/// <reference types="node" preserve="true" />
// The public entry `agentxd/sdk`. Whatever is exported here has to keep working for good.

export type { Call } from './objects/call.js';
export type { Handle, PendingSet, ScalarHandle, TableHandle } from './objects/handles.js';
export type { Log } from './objects/log.js';
export type { RowOf } from './objects/mib-declaration.js';
export type { Agent } from './session/agent.js';
export { type ConnectOptions, connect } from './session/connect.js';
export type { IndexReservation } from './session/index-reservation.js';
export type { Session, SessionState } from './session/session.js';
export type { SharedRow, SharedTable } from './session/shared-table.js';
export { defineSubagent, type Subagent } from './session/subagent.js';
export { SnmpError } from './smi/error-status.js';
export type { Instance, TypedValue } from './smi/typed-value.js';
