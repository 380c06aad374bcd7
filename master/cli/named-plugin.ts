import { realpath } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { OperatorError } from '../operator-error.js';
import { type Build, buildPlugin, NotAPlugin } from '../plugins/build.js';
import { discoverPlugins } from '../plugins/discovery.js';
import { Inputs } from '../plugins/inputs.js';

/** Whoever names a file to run has chosen to trust it, wherever it lies. */
export class NamedInputs extends Inputs {
  override trust(path: string): Promise<string> {
    return this.note(path);
  }
}

/** Builds the plugin that a command names, with its settings. Throws an OperatorError. */
export async function compilePlugin(
  plugin: string,
  inputs = new NamedInputs(),
  mibs?: readonly string[],
): Promise<Build> {
  const path = resolve(plugin);
  const sources = await discoverPlugins(dirname(path)).catch(() => []);
  const source = sources.find(({ modules, settingsFiles }) => [...modules, ...settingsFiles].includes(path));
  if (!source) {
    const cause = await realpath(path).then(
      () => 'this is no plugin',
      () => 'there is no such file',
    );
    throw new OperatorError(`${plugin}: ${cause}; name a .ts, .mts, .js or .mjs file, or a folder with a package.json`);
  }
  return buildPlugin(source, inputs, mibs).catch((error) => {
    if (!(error instanceof NotAPlugin)) throw error;
    throw new OperatorError(`${plugin}: this is no plugin; name a module whose default export is the subagent`);
  });
}
