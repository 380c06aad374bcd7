import type { Awaitable } from '../objects/call.js';
import { checkKeys, declaring, type RegistrationOptions, registrationOptions } from '../objects/declaration.js';
import type { Agent } from './agent.js';

export type Cleanup = () => unknown;

export interface Subagent<Options = Record<string, unknown>> extends RegistrationOptions {
  /** Shown in the master's log and in AGENTX-MIB. */
  readonly name: string;
  /** Declares the objects. It runs once, however often the session is restored, and may return a clean-up function. */
  // biome-ignore lint/suspicious/noConfusingVoidType: most setups have no return statement
  setup(agent: Agent<Options>): Awaitable<Cleanup | void>;
}

/**
 * Defines a subagent: default-export it from a plugin, or pass it to `connect`.
 *
 * @example
 * export default defineSubagent({
 *   name: 'uptime',
 *   setup(agent) {
 *     agent.scalar('1.3.6.1.4.1.32473.1.1', { type: 'Gauge32', get: () => Math.floor(process.uptime()) });
 *   },
 * });
 */
export function defineSubagent<Options = Record<string, unknown>>(subagent: Subagent<Options>): Subagent<Options> {
  return declaring('defineSubagent', () => {
    checkKeys(subagent, ['name', 'context', 'priority', 'timeout'], ['setup']);
    if (typeof subagent.name !== 'string' || subagent.name === '') throw new TypeError('"name" is missing');
    if (!subagent.setup) throw new TypeError('"setup" is missing');
    registrationOptions(subagent);
    return subagent;
  });
}
