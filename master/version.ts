import { existsSync, readFileSync } from 'node:fs';

/** The folder with package.json: one up from the sources, two up from the compiled code. */
export const PACKAGE_ROOT = new URL(
  existsSync(new URL('../package.json', import.meta.url)) ? '../' : '../../',
  import.meta.url,
);

export const VERSION: string = JSON.parse(readFileSync(new URL('package.json', PACKAGE_ROOT), 'utf8')).version;
