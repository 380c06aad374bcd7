/** A fault that the operator can mend. Its message is one line with the place, the cause and the fix: no stack. */
export class OperatorError extends Error {
  /** Of the command that it ends. */
  readonly exitCode: number = 1;
  override readonly name = 'OperatorError';
}
