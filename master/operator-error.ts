/** A fault that the operator can mend. Its message is one line with the place, the cause and the fix: no stack. */
export class OperatorError extends Error {
  override readonly name = 'OperatorError';
}
