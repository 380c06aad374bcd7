import { fileURLToPath } from 'node:url';
import { startProcess } from './process.js';

const PROGRAM = fileURLToPath(new URL('npm-subagent.js', import.meta.url));

/** npm-subagent.js, under the master on a TCP port of loopback. Resolves when it has registered. */
export function startNpmSubagent({ port, root }) {
  return startProcess(process.execPath, [PROGRAM, String(port), root], { ready: /^ready$/ });
}
