export const LIMITS = {
  /** Of one run, or of one answer of a pass_persist script. */
  outputBytes: 1024 * 1024,
  /** Of one value that is read. It leaves room for the rest of a message in a UDP datagram. */
  valueBytes: 65_000,
  /** Of one value that is set. In hexadecimal it still fits into a pipe, so writing it never has to wait. */
  setBytes: 4096,
  /** Requests that wait for one script. */
  waiting: 128,
  /** Processes of one script that have not ended although they were killed, and the running one. */
  processes: 4,
  logLinesPerMinute: 20,
} as const;
