import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { OperatorError } from '../../operator-error.js';
import { statsOf } from '../stats-of.js';

export function runTests(files: readonly string[]): void {
  const missing = files.find((file) => !statsOf(file)?.isFile());
  if (missing !== undefined) throw new OperatorError(`${missing} is not a file; name a test, such as ups.test.ts`);
  const hooks = JSON.stringify(new URL('./test-hooks.js', import.meta.url).href);
  const register = `data:text/javascript,${encodeURIComponent(`import { register } from 'node:module'; register(${hooks});`)}`;
  // Node 26 deprecates `register`, and Node 20 has nothing else.
  const args = [
    '--disable-warning=DEP0205',
    '--enable-source-maps',
    '--import',
    register,
    '--test',
    ...files.map((file) => resolve(file)),
  ];
  process.exitCode = spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1;
}
