import { ErrorStatus } from '../../sdk/smi/error-status.js';
import type { Incoming } from '../message/incoming.js';
import { SnmpType } from '../message/snmp-pdu.js';

/** By security model, less one. */
export const VERSION_NAMES = ['v1', 'v2c', 'v3'];
/** By tag, less that of Get. */
const PDU_NAMES = Object.keys(SnmpType);
/** By error status, and one more. */
const OUTCOME_NAMES = [...Object.keys(ErrorStatus), 'noResponse'];
export const NO_RESPONSE = OUTCOME_NAMES.length - 1;

export interface RequestCount {
  readonly version: string;
  readonly pdu: string;
  readonly outcome: string;
  readonly count: number;
}

/** The PDUs that have passed authentication, by version, type and outcome. */
export class RequestCounts {
  readonly #counts = new Float64Array(VERSION_NAMES.length * PDU_NAMES.length * OUTCOME_NAMES.length);

  get total(): number {
    return this.#counts.reduce((sum, count) => sum + count, 0);
  }

  /** `outcome` is the error status of the Response, or NO_RESPONSE. */
  add({ principal, pdu }: Incoming, outcome: number): void {
    const row = (principal.model - 1) * PDU_NAMES.length + pdu.type - SnmpType.Get;
    (this.#counts[row * OUTCOME_NAMES.length + outcome] as number)++;
  }

  /** Every combination, even those that cannot occur. */
  *[Symbol.iterator](): Iterator<RequestCount> {
    let i = 0;
    for (const version of VERSION_NAMES) {
      for (const pdu of PDU_NAMES) {
        for (const outcome of OUTCOME_NAMES) yield { version, pdu, outcome, count: this.#counts[i++] as number };
      }
    }
  }
}
