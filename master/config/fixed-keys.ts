import { isDeepStrictEqual } from 'node:util';
import type { Config } from './model.js';

/** What a running master cannot change, by the part that counts. */
const FIXED = {
  state: ({ state }: Config) => state,
  engineId: ({ engineId }: Config) => engineId?.toString('hex'),
  runAs: ({ runAs }: Config) => runAs && { ...runAs, origin: '' },
};

/** A change that needs a restart is only a warning, so that it cannot keep a removed user alive. */
export function keepFixedKeys(next: Config, running: Config): { config: Config; warnings: string[] } {
  const changed = Object.entries(FIXED).filter(([, part]) => !isDeepStrictEqual(part(next), part(running)));
  const { state, engineId, runAs } = running;
  return {
    config: { ...next, state, engineId, runAs },
    warnings: changed.map(([key]) => `"${key}" has changed, which takes effect at the next start`),
  };
}
