import { OperatorError } from '../operator-error.js';

export function numberFlag(
  flag: string,
  written: string,
  least: number,
  most: number,
  { isWhole = true } = {},
): number {
  const value = (isWhole ? /^\d+$/ : /^\d*\.?\d+$/).test(written) ? Number(written) : Number.NaN;
  if (value >= least && value <= most) return value;
  throw new OperatorError(`${flag} cannot be ${JSON.stringify(written)}; write a number from ${least} to ${most}`);
}
