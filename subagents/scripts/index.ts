import { defineSubagent } from '../../sdk/index.js';
import type { Options } from './options.js';

export default defineSubagent<Options>({
  name: 'scripts',
  setup(agent) {
    agent.log.warn('scripts are not run by this version');
  },
});
