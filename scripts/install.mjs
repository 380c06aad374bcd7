// Installs the locked dependencies unless they are there already, so that `npm start` works in a fresh clone.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = new URL('..', import.meta.url);
const modified = (path) => statSync(new URL(path, root), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (
  !modified('node_modules/typescript') ||
  modified('node_modules/.package-lock.json') < modified('package-lock.json')
) {
  // Its scripts would start another build. An outer `npm install --global` or `--dry-run` is inherited unless undone.
  const flags = ['--include=dev', '--ignore-scripts', '--no-global', '--no-dry-run', '--no-audit', '--no-fund'];
  const { status } = spawnSync('npm', ['ci', '--prefix', fileURLToPath(root), ...flags], {
    cwd: root,
    stdio: 'inherit',
  });
  process.exit(status ?? 1);
}
