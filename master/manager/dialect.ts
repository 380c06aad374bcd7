import type { BerReader } from '../message/ber-reader.js';
import type { SnmpPdu } from '../message/snmp-pdu.js';
import type { ManagerError } from './manager-error.js';

/** Which of a peer's MIBs a message is about. */
export interface PeerScope {
  readonly context: string;
  /** Absent: the authoritative engine's. */
  readonly contextEngineId?: Uint8Array;
}

/** One transmission of a request. */
export interface Attempt {
  readonly pdu: SnmpPdu;
  readonly scope: PeerScope;
  readonly messageId: number;
  /** Whether the last one got no answer, so that what is known of the peer may be out of date. */
  readonly afterSilence: boolean;
}

/** `again`: the peer has put something right, and the request can be sent once more. */
export type Verdict = SnmpPdu | ManagerError | 'again';

/** How one version of SNMP talks to one peer. Its methods throw a ManagerError for what cannot be sent. */
export interface Dialect {
  readonly version: number;
  /** What to check when the peer stays silent. */
  readonly silenceAdvice: string;
  encodeRequest(attempt: Attempt): Buffer;
  encodeTrap(pdu: SnmpPdu, scope: PeerScope): Buffer;
  /**
   * Reads on from after the version field. `find` gives the request that has this message ID, or for the versions
   * that have none, this request ID. Undefined for a message to ignore. Throws MalformedMessage.
   */
  decode(
    reader: BerReader,
    find: (id: number) => SnmpPdu | undefined,
  ): { request: SnmpPdu; verdict: Verdict } | undefined;
}
