import { setMaxListeners } from 'node:events';
import { wrongKind } from '../../sdk/smi/syntax.js';
import { isEngineId } from '../security/local-engine.js';

// Checks of what callers pass. Each throws a TypeError that names the argument, and quotes nothing that may be secret.

const MAX_INT32 = 2 ** 31 - 1;

/** Tells a caller's slip from a fault of the program, which may be a TypeError too. */
export class BadArgument extends TypeError {}

export function badArgument(name: string, cause: string): BadArgument {
  return new BadArgument(`${name}: ${cause}`);
}

/** Puts the argument's name before what a parser throws. */
export function parsing<T>(name: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw error instanceof RangeError || error instanceof TypeError ? badArgument(name, error.message) : error;
  }
}

export function fields<Key extends string>(name: string, value: unknown, keys: readonly Key[]) {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    throw badArgument(name, wrongKind('an object', value).message);
  const stray = Object.keys(value).find((key) => !keys.includes(key as Key));
  if (stray !== undefined) throw badArgument(name, `there is no "${stray}"; choose from ${keys.join(', ')}`);
  return value as { readonly [key in Key]?: unknown };
}

export function list(name: string, value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  throw badArgument(name, wrongKind('an array', value).message);
}

export function text(name: string, value: unknown, least: number, most: number): string {
  if (typeof value !== 'string') throw badArgument(name, 'expected a string');
  const bytes = Buffer.byteLength(value);
  if (bytes < least || bytes > most) throw badArgument(name, `expected ${least} to ${most} bytes`);
  return value;
}

export function wholeNumber(name: string, value: unknown, least: number, most = MAX_INT32): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) return value;
  throw badArgument(name, `expected a whole number from ${least} to ${most}`);
}

export function octets(name: string, value: unknown): Buffer {
  if (value instanceof Uint8Array) return Buffer.from(value);
  const digits = typeof value === 'string' ? value.replace(/^\s*0x|[:\s]/gi, '') : undefined;
  if (digits !== undefined && /^([\da-f]{2})*$/i.test(digits)) return Buffer.from(digits, 'hex');
  throw badArgument(name, 'expected bytes, as pairs of hex digits');
}

export function optionalEngineId(name: string, value: unknown): Buffer | undefined {
  if (value === undefined) return undefined;
  const id = octets(name, value);
  if (isEngineId(id)) return id;
  throw badArgument(name, 'expected 5 to 32 bytes, not all 00 or ff, such as 0x80007ed90501020304');
}

export function optionalSignal(value: unknown): AbortSignal | undefined {
  if (value === undefined) return undefined;
  if (!(value instanceof AbortSignal)) throw badArgument('signal', 'expected an AbortSignal');
  // One signal for many calls at once is no leak, but from the eleventh Node would warn of one.
  setMaxListeners(0, value);
  return value;
}
