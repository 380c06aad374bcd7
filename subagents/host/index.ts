import { totalmem } from 'node:os';
import { defineSubagent } from '../../sdk/index.js';
import type { Options } from './options.js';

export default defineSubagent<Options>({
  name: 'host',
  setup(agent) {
    agent.scalar('1.3.6.1.2.1.25.2.2', { type: 'Integer32', get: () => Math.floor(totalmem() / 1024) });
  },
});
