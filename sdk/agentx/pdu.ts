import { ErrorStatus } from '../smi/error-status.js';
import type { Oid } from '../smi/oid.js';
import { NO_VARBINDS, type Varbind } from '../smi/varbind.js';

// The PDUs of RFC 2741 6.

export const AGENTX_VERSION = 1;
export const HEADER_BYTES = 20;
export const DEFAULT_PRIORITY = 127;
/** Seconds. RFC 2742, agentxDefaultTimeout. */
export const DEFAULT_TIMEOUT = 5;

export const PduType = {
  Open: 1,
  Close: 2,
  Register: 3,
  Unregister: 4,
  Get: 5,
  GetNext: 6,
  GetBulk: 7,
  TestSet: 8,
  CommitSet: 9,
  UndoSet: 10,
  CleanupSet: 11,
  Notify: 12,
  Ping: 13,
  IndexAllocate: 14,
  IndexDeallocate: 15,
  AddAgentCaps: 16,
  RemoveAgentCaps: 17,
  Response: 18,
} as const;
type TypeOf<Name extends keyof typeof PduType> = (typeof PduType)[Name];

export const Flag = { Instance: 1, NewIndex: 2, AnyIndex: 4, Context: 8, BigEndian: 16 } as const;

export const AgentxError = {
  openFailed: 256,
  notOpen: 257,
  indexWrongType: 258,
  indexAlreadyAllocated: 259,
  indexNoneAvailable: 260,
  indexNotAllocated: 261,
  unsupportedContext: 262,
  duplicateRegistration: 263,
  unknownRegistration: 264,
  unknownAgentCaps: 265,
  parseError: 266,
  requestDenied: 267,
  processingError: 268,
} as const;

export const CloseReason = {
  other: 1,
  parseError: 2,
  protocolError: 3,
  timeouts: 4,
  shutdown: 5,
  byManager: 6,
} as const;

const nameOf = (names: Record<string, number>, code: number) =>
  Object.keys(names).find((name) => names[name] === code) ?? `code ${code}`;
export const errorName = (code: number) => nameOf({ ...ErrorStatus, ...AgentxError }, code);
export const closeReasonName = (code: number) => nameOf(CloseReason, code);

/** The header fields that route a PDU. A Response repeats those of its request. */
export interface Envelope {
  readonly sessionId: number;
  readonly transactionId: number;
  readonly packetId: number;
  readonly bigEndian: boolean;
}

interface InContext {
  /** Empty for the default context. */
  readonly context: string;
}

export interface SearchRange {
  readonly start: Oid;
  readonly include: boolean;
  /** Exclusive. Empty for no bound. */
  readonly end: Oid;
}

export const NO_BOUND: Oid = [];

/** A subtree, or a union of subtrees that differ in one sub-identifier. */
export interface RegionShape {
  readonly subtree: Oid;
  /** Which sub-identifier of the whole OID is the range's lower bound, counted from 1; 0 for no range. */
  readonly rangeSubid: number;
  readonly upperBound: number;
}

export interface Registration extends RegionShape, InContext {
  readonly priority: number;
  /** Seconds; 0 for the session's. */
  readonly timeout: number;
  readonly instance: boolean;
}

export type IndexChoice = 'specific' | 'any' | 'new';

export interface OpenPdu {
  readonly type: TypeOf<'Open'>;
  readonly timeout: number;
  readonly id: Oid;
  readonly description: string;
}

export interface ClosePdu {
  readonly type: TypeOf<'Close'>;
  readonly reason: number;
}

export interface RegisterPdu extends Registration {
  readonly type: TypeOf<'Register' | 'Unregister'>;
}

export interface ReadPdu extends InContext {
  readonly type: TypeOf<'Get' | 'GetNext' | 'GetBulk'>;
  readonly ranges: readonly SearchRange[];
  /** This and maxRepetitions are 0 unless the type is GetBulk. */
  readonly nonRepeaters: number;
  readonly maxRepetitions: number;
}

export interface TestSetPdu extends InContext {
  readonly type: TypeOf<'TestSet'>;
  readonly varbinds: readonly Varbind[];
}

export interface SetPhasePdu {
  readonly type: TypeOf<'CommitSet' | 'UndoSet' | 'CleanupSet'>;
}

export interface NotifyPdu extends InContext {
  readonly type: TypeOf<'Notify'>;
  readonly varbinds: readonly Varbind[];
}

export interface PingPdu extends InContext {
  readonly type: TypeOf<'Ping'>;
}

export interface IndexPdu extends InContext {
  readonly type: TypeOf<'IndexAllocate' | 'IndexDeallocate'>;
  readonly choice: IndexChoice;
  readonly varbinds: readonly Varbind[];
}

export interface CapabilitiesPdu extends InContext {
  readonly type: TypeOf<'AddAgentCaps' | 'RemoveAgentCaps'>;
  readonly id: Oid;
  /** Not sent in RemoveAgentCaps. */
  readonly description: string;
}

/** The result of a request, in AgentX and SNMP alike. */
export interface Outcome {
  readonly error: number;
  /** The varbind that failed, counted from 1. */
  readonly index: number;
  readonly varbinds: readonly Varbind[];
}

export interface ResponsePdu extends Outcome {
  readonly type: TypeOf<'Response'>;
  readonly upTime: number;
}

/** What a master asks of a subagent. */
export type RequestPdu = ReadPdu | TestSetPdu | SetPhasePdu;
/** What a subagent asks of a master. */
export type AdminPdu = OpenPdu | ClosePdu | RegisterPdu | NotifyPdu | PingPdu | IndexPdu | CapabilitiesPdu;
export type Pdu = RequestPdu | AdminPdu | ResponsePdu;

export const SUCCESS: Outcome = { error: 0, index: 0, varbinds: NO_VARBINDS };

export function success(varbinds: readonly Varbind[]): Outcome {
  return { error: 0, index: 0, varbinds };
}

export function failure(error: number, index = 0): Outcome {
  return { error, index, varbinds: NO_VARBINDS };
}

export function response({ error, index, varbinds }: Outcome, upTime = 0): ResponsePdu {
  return { type: PduType.Response, upTime, error, index, varbinds };
}

export function isRequest(pdu: Pdu): pdu is RequestPdu {
  return pdu.type >= PduType.Get && pdu.type <= PduType.CleanupSet;
}

export function isRead(pdu: Pdu): pdu is ReadPdu {
  return pdu.type >= PduType.Get && pdu.type <= PduType.GetBulk;
}

/** The form of RFC 2741 6.2.3: `1.3.6.1.2.1.2.2.1.[1-22].7`. */
export function formatRegion({ subtree, rangeSubid, upperBound }: RegionShape): string {
  return subtree.map((subid, i) => (i + 1 === rangeSubid ? `[${subid}-${upperBound}]` : subid)).join('.');
}
