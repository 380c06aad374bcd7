/**
 * - `timeout`: nothing came back.
 * - `unreachable`: the message could not be sent.
 * - `refused`: the peer sent an SNMPv3 Report, or there are no credentials for it.
 * - `unsendable`: the message is too large, or its version cannot carry it.
 * - `protocol`: the peer's answer makes no sense.
 * - `closed`: this side was closed.
 */
export type ManagerErrorCode = 'timeout' | 'unreachable' | 'refused' | 'unsendable' | 'protocol' | 'closed';

/** An exchange that gave no Response. The message says what to check. */
export class ManagerError extends Error {
  override readonly name = 'ManagerError';
  readonly code: ManagerErrorCode;

  constructor(code: ManagerErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}
