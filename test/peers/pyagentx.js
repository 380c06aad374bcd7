import { fileURLToPath } from 'node:url';
import { installPyagentx } from './install.js';
import { startProcess } from './process.js';

const PROGRAM = fileURLToPath(new URL('pyagentx-subagent.py', import.meta.url));
// On import, so that a first download counts against no test's timeout.
const { program, env } = installPyagentx();

/** pyagentx-subagent.py. Resolves when it has registered and has its data. */
export function startPyagentx({ agentx, root, rows }) {
  return startProcess(program, [PROGRAM, agentx, root, String(rows)], { env, ready: /^ready$/ });
}
