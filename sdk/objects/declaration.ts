import { DEFAULT_PRIORITY, DEFAULT_TIMEOUT } from '../agentx/pdu.js';
import { formatOid, MAX_OID_LENGTH, parseOid } from '../smi/oid.js';
import { describeError } from './log.js';
import type { Placement } from './managed-object.js';

/** How objects are registered. Set on a subagent, they are the defaults for its objects. */
export interface RegistrationOptions {
  /** The SNMP context. Default: the default context. */
  readonly context?: string;
  /** 1 to 255. Of two subagents that register the same OID, the lower number serves it. Default: 127. */
  readonly priority?: number;
  /** Seconds that a callback may take, 1 to 255. Default: 5. */
  readonly timeout?: number;
}

export interface ObjectOptions extends RegistrationOptions {
  /** Shown beside the OID in the log, and its name in an exported MIB. */
  readonly name?: string;
  /** Its DESCRIPTION in an exported MIB. */
  readonly description?: string;
}

export const OBJECT_KEYS = ['name', 'description', 'context', 'priority', 'timeout'];

export interface RegisteredPlacement extends Placement {
  readonly priority: number;
}

export function registrationOptions(own: RegistrationOptions, defaults: RegistrationOptions = {}) {
  const context = own.context ?? defaults.context ?? '';
  const priority = own.priority ?? defaults.priority ?? DEFAULT_PRIORITY;
  const timeout = own.timeout ?? defaults.timeout ?? DEFAULT_TIMEOUT;
  if (typeof context !== 'string') throw new TypeError('"context" must be a string');
  if (!isOctet(priority)) throw new TypeError('"priority" must be an integer from 1 to 255');
  if (!isOctet(timeout)) throw new TypeError('"timeout" must be a whole number of seconds from 1 to 255');
  return { context, priority, timeout };
}

const isOctet = (value: number) => Number.isInteger(value) && value >= 1 && value <= 255;

export function place(oid: string, options: ObjectOptions, defaults: RegistrationOptions): RegisteredPlacement {
  if (typeof oid !== 'string') throw new TypeError('the OID must be a dotted string');
  if (typeof options !== 'object' || options === null) throw new TypeError('the declaration must be an object');
  const parsed = parseOid(oid);
  if (parsed.length < 2 || parsed.length >= MAX_OID_LENGTH) {
    throw new RangeError(`an object's OID needs 2 to ${MAX_OID_LENGTH - 1} numbers`);
  }
  const label = options.name ? `${formatOid(parsed)} (${options.name})` : formatOid(parsed);
  return { oid: parsed, label, ...registrationOptions(options, defaults) };
}

/** A misspelt key would otherwise be ignored in JavaScript, and a misspelt callback would never run. */
export function checkKeys(declaration: object, settings: readonly string[], callbacks: readonly string[] = []): void {
  if (typeof declaration !== 'object' || declaration === null) throw new TypeError('the declaration must be an object');
  for (const [key, value] of Object.entries(declaration)) {
    if (callbacks.includes(key)) {
      if (value !== undefined && typeof value !== 'function') throw new TypeError(`"${key}" must be a function`);
    } else if (!settings.includes(key)) {
      throw new TypeError(`"${key}" is unknown; the keys are ${[...settings, ...callbacks].join(', ')}`);
    }
  }
}

/** Runs `declare`, and says in any error which declaration was at fault. */
export function declaring<T>(subject: string, declare: () => T): T {
  try {
    return declare();
  } catch (error) {
    if (error instanceof Error) error.message = `${subject}: ${describeError(error)}`;
    throw error;
  }
}
