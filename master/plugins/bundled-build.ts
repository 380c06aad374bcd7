import { fileURLToPath } from 'node:url';
import type { BundledEntry } from '../config/model.js';
import type { Build } from './build.js';

/** A bundled subagent is compiled with the package, so its bundle only names it. */
export function bundledBuild({ bundled: name, settings }: BundledEntry): Build {
  const home = new URL(`../../subagents/${name}/`, import.meta.url);
  const folder = fileURLToPath(home);
  return {
    source: { name, folder, path: `bundled "${name}"`, modules: [], settingsFiles: [] },
    settings,
    bundle: {
      code: `export { default } from ${JSON.stringify(new URL('index.js', home).href)};`,
      sourceMap: JSON.stringify({ version: 3, sources: [], mappings: '' }),
      folder,
      packages: '',
    },
    identity: JSON.stringify(settings),
  };
}
