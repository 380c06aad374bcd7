import { resolve } from 'node:path';
import { loadConfig } from '../config/load.js';
import { serve } from './serve.js';

export async function run(options: { config: string; state?: string }): Promise<void> {
  // As a rule an unset variable, but that folder may already hold the engine's identity.
  if (options.state === '') console.error('warning: --state is empty, so the state is kept in the working directory');
  const state = options.state === undefined ? {} : { state: resolve(options.state) };
  const source = async () => ({ ...(await loadConfig(options.config)), ...state });
  await serve(await source(), { source });
}
