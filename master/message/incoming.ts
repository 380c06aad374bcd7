import type { Outcome } from '../../sdk/agentx/pdu.js';
import type { Principal } from '../access/principal.js';
import type { RefusalLog } from '../security/refusal-log.js';
import type { BerReader } from './ber-reader.js';
import type { Counters, ReportCounter } from './counters.js';
import type { SnmpPdu } from './snmp-pdu.js';

/** The transport endpoint that a message came from. */
export interface Sender {
  readonly transport: 'udp' | 'tcp';
  readonly address: string;
  readonly port: number;
  reply(message: Buffer): void;
  /** Called once for each message, when it has been answered or dropped. */
  settled?(): void;
}

/** A PDU that has passed its message processing and security models (RFC 3412 4.2.1, prepareDataElements). */
export interface Incoming {
  readonly pdu: SnmpPdu;
  /** Whether the reply is limited to the types and statuses of SNMPv1. */
  readonly v1: boolean;
  readonly principal: Principal;
  /** Undefined for the local engine. */
  readonly contextEngineId: Uint8Array | undefined;
  readonly context: string;
  readonly sender: Sender;
  /** For SNMPv1 and SNMPv2c. */
  readonly community?: Uint8Array;
  /** For an authenticated SNMPv3 message. */
  readonly digest?: Uint8Array;
  /** For SNMPv3: the authoritative engine, which for a trap is the sender's. */
  readonly securityEngineId?: Uint8Array;
  /** The most that the reply's PDU may take. */
  readonly maxPduBytes: number;
  /** Wraps a Response-PDU as its request was wrapped (prepareResponseMessage). Undefined if it cannot be secured. */
  encodeResponse(outcome: Outcome): Buffer | undefined;
  /** Counts a refusal, and sends a Report if the version and the PDU allow one. */
  report(counter: ReportCounter): void;
}

/** Who asks, and about which context. */
export type Requester = Pick<Incoming, 'principal' | 'context' | 'contextEngineId'>;

/** What every message processing model is given. */
export interface ModelSettings {
  readonly maxMessageSize: number;
  readonly counters: Counters;
  readonly refusals: RefusalLog;
  /** Not called for notifications, or two agents could trade authenticationFailure traps for ever. */
  onAuthenticationFailure(): void;
}

/** One version of SNMP's message format. */
export interface MessageModel {
  /**
   * Reads on from after the version field. Throws MalformedMessage; returns undefined for a message that it has
   * refused and counted.
   */
  prepare(reader: BerReader, sender: Sender): Incoming | undefined;
}
