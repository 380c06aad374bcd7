import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { type Definitions, definitionsOf } from '../../../sdk/mib/generate/definitions.js';
import { FIRST_LINE, typedModule } from '../../../sdk/mib/generate/typed-module.js';
import { describeError, escapeControls } from '../../../sdk/objects/log.js';
import { OperatorError } from '../../operator-error.js';
import { print } from '../print.js';
import { compileForCommand } from './compile.js';

/** Says on standard error what is left out. */
export function definitionsForCommand(file: string, path: readonly string[] | undefined): Definitions {
  const { modules } = compileForCommand(file, path);
  if (modules.length === 0) throw new OperatorError(`${file} has no MIB module, so nothing is written`);
  const definitions = definitionsOf(modules);
  for (const omission of definitions.omissions) console.error(escapeControls(`${file}: warning: ${omission}`));
  return definitions;
}

export function writeTypes(file: string, { path, output }: { path?: string[]; output?: string }): void {
  const text = typedModule(definitionsForCommand(file, path));
  if (output === undefined) return void print(text);
  try {
    const present = statSync(output, { throwIfNoEntry: false })?.isFile() ? readFileSync(output, 'utf8') : '';
    if (present !== '' && !present.includes(FIRST_LINE.trim()))
      throw new Error('this command did not write it; remove it or name another file');
    writeFileSync(output, text);
  } catch (error) {
    throw new OperatorError(`cannot write ${output}: ${describeError(error)}`);
  }
}
