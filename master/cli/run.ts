import { resolve } from 'node:path';
import { loadConfig } from '../config/load.js';
import { serve } from './serve.js';

export async function run(options: { config: string; state?: string }): Promise<void> {
  const state = options.state === undefined ? {} : { state: resolve(options.state) };
  const source = async () => ({ ...(await loadConfig(options.config)), ...state });
  await serve(await source(), { source });
}
