import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { typedModule } from '../../../sdk/mib/generate/typed-module.js';
import { describeError } from '../../../sdk/objects/log.js';
import { OperatorError } from '../../operator-error.js';
import { definitionsForCommand } from '../mib/write-types.js';
import { shellWord } from '../shell-word.js';
import { mibPlugin, plainPlugin, typesName } from './templates.js';

const NAME = /^(?!node_modules$)[a-z\d][\w-]{0,63}$/i;

export function newPlugin(name: string, { mib, path, dir }: { mib?: string; path?: string[]; dir: string }): void {
  if (!NAME.test(name)) {
    throw new OperatorError(
      `${JSON.stringify(name)} cannot name a plugin; use up to 64 letters, digits, "-" and "_", starting with a letter or digit, and give the folder with --dir`,
    );
  }
  if (path && mib === undefined) throw new OperatorError('--path is for the imports of a MIB; add --mib FILE');
  const definitions = mib === undefined ? undefined : definitionsForCommand(mib, path);
  const sources = definitions ? mibPlugin(name, definitions) : plainPlugin(name);
  if (!sources) throw new OperatorError(`${mib} has no scalar or table to serve, so nothing is written`);

  const testFile = join(dir, `${name}.test.ts`);
  const files = new Map([
    [join(dir, `${name}.ts`), sources.plugin],
    [testFile, sources.test],
  ]);
  if (definitions) files.set(join(dir, `${typesName(name)}.ts`), typedModule(definitions));
  // The master refuses two modules of one name.
  const rivals = ['.mts', '.js', '.mjs', '/package.json'].map((ending) => join(dir, name + ending));
  const taken = [...files.keys(), ...rivals].find((file) => existsSync(file));
  if (taken) throw new OperatorError(`${taken} exists, so nothing is written; remove it or choose another name`);
  writeAll(dir, files);

  console.log(`Wrote ${[...files.keys()].join(', ')}

Test it:
  agentxd test ${shellWord(testFile)}

Serve it, by listing its folder in the master's configuration:
  plugins:
    - directory: ${JSON.stringify(resolve(dir))}`);
}

function writeAll(dir: string, files: ReadonlyMap<string, string>): void {
  const written: string[] = [];
  try {
    // The master refuses what everyone can write to, whatever the umask.
    mkdirSync(dir, { recursive: true, mode: 0o775 });
    // The plugin comes last, since a master may be watching.
    for (const [file, text] of [...files].reverse()) {
      writeFileSync(file, text, { flag: 'wx', mode: 0o664 });
      written.push(file);
    }
  } catch (error) {
    for (const file of written) rmSync(file);
    throw new OperatorError(`cannot write the plugin: ${describeError(error)}`);
  }
}
