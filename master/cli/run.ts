import { resolve } from 'node:path';
import { loadConfig } from '../config/load.js';
import { OperatorError } from '../operator-error.js';
import { serve } from './serve.js';

export async function run(options: { config: string; state?: string }): Promise<void> {
  // An unset variable would otherwise make the working directory the state folder.
  if (options.state === '') throw new OperatorError('agentxd: --state is empty; give it a path');
  const state = options.state === undefined ? {} : { state: resolve(options.state) };
  const source = async () => ({ ...(await loadConfig(options.config)), ...state });
  await serve(await source(), { source });
}
