import { resolve } from 'node:path';
import { loadConfig } from '../config/load.js';
import { serve } from './serve.js';

export async function run(options: { config: string; state?: string }): Promise<void> {
  const config = await loadConfig(options.config);
  await serve(options.state === undefined ? config : { ...config, state: resolve(options.state) });
}
