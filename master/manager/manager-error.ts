/**
 * - `timeout`: nothing came back.
 * - `unreachable`: the message could not be sent.
 * - `disconnected`: the TCP connection ended before the answer. The peer may have carried out the request.
 * - `refused`: the peer sent an SNMPv3 Report, or there are no credentials for it.
 * - `unsendable`: the message is too large, or its version cannot carry it.
 * - `protocol`: the peer's answer makes no sense.
 * - `unavailable`: the address cannot be listened on.
 * - `closed`: this side was closed.
 */
export type ManagerErrorCode =
  'timeout' | 'unreachable' | 'disconnected' | 'refused' | 'unsendable' | 'protocol' | 'unavailable' | 'closed';

/**
 * A failure other than an error status. The message says what to check.
 *
 * @example
 * if (error instanceof ManagerError && error.code === 'timeout') markDown(device);
 */
export class ManagerError extends Error {
  override readonly name = 'ManagerError';
  readonly code: ManagerErrorCode;

  constructor(code: ManagerErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}
