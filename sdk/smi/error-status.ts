/** RFC 3416 3 */
export const ErrorStatus = {
  noError: 0,
  tooBig: 1,
  noSuchName: 2,
  badValue: 3,
  readOnly: 4,
  genErr: 5,
  noAccess: 6,
  wrongType: 7,
  wrongLength: 8,
  wrongEncoding: 9,
  wrongValue: 10,
  noCreation: 11,
  inconsistentValue: 12,
  resourceUnavailable: 13,
  commitFailed: 14,
  undoFailed: 15,
  authorizationError: 16,
  notWritable: 17,
  inconsistentName: 18,
} as const;

export type StatusName = Exclude<keyof typeof ErrorStatus, 'noError'>;

/**
 * Thrown from a `test` callback to refuse a set with a particular status. Any other error is a genErr.
 *
 * @example
 * test: (size) => {
 *   if (size < pool.busy) throw new SnmpError('inconsistentValue');
 * }
 */
export class SnmpError extends Error {
  /** A plugin's packages may bring their own copy of the SDK, whose errors count too. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: `this` may be an author's subclass
    if (this !== SnmpError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return (
      value instanceof Error && value.name === 'SnmpError' && Object.hasOwn(ErrorStatus, (value as SnmpError).status)
    );
  }

  override readonly name = 'SnmpError';
  readonly status: StatusName;
  /** Where several varbinds are tested together: the column name or the OID of the one at fault. */
  readonly blame: string | undefined;

  constructor(status: StatusName, details: { message?: string | undefined; blame?: string | undefined } = {}) {
    super(details.message ?? status);
    this.blame = details.blame;
    if (!Object.hasOwn(ErrorStatus, status) || !ErrorStatus[status]) {
      throw new TypeError(`"${status}" is not an SNMP error status`);
    }
    this.status = status;
  }
}
