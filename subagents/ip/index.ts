import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { defineSubagent } from '../../sdk/index.js';
import type { Options } from './options.js';

export default defineSubagent<Options>({
  name: 'ip',
  setup(agent) {
    const root = agent.options?.root ?? '/';
    agent.scalar('1.3.6.1.2.1.4.2', {
      name: 'ipDefaultTTL',
      type: 'Integer32',
      get: async () => Number(await readFile(join(root, 'proc/sys/net/ipv4/ip_default_ttl'), 'latin1')),
    });
  },
});
