import { type Endpoint, type Purpose, readEndpoint } from '../transport/endpoint.js';
import { parsing, text } from './arguments.js';

export const AGENT_PORT = 161;
export const NOTIFICATION_PORT = 162;

/** The error does not show the text, which may be a secret in the wrong place. */
export function readAddress(value: unknown, defaultPort: number, purpose: Purpose): Endpoint {
  const written = text('address', value, 1, 300);
  return parsing('address', () => readEndpoint(written, defaultPort, purpose, (fix) => new RangeError(fix)));
}
