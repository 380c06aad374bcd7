import { delimiter } from 'node:path';
import { formatDiagnostic, MibCompiler } from '../../../sdk/mib/compiler.js';
import type { Compilation } from '../../../sdk/mib/model.js';
import { describeError, escapeControls } from '../../../sdk/objects/log.js';
import { usualFolders } from '../../names/mib-folders.js';
import { OperatorError } from '../../operator-error.js';
import { statsOf } from '../stats-of.js';

/** Compiles a file for a command. Its diagnostics go to standard error, and an error among them sets the exit code. */
export function compileForCommand(file: string, path: readonly string[] | undefined): Compilation {
  const compiler = new MibCompiler(searchPath(path));
  let compilation: Compilation;
  try {
    compilation = compiler.compileFile(file);
  } catch (error) {
    throw new OperatorError(describeError(error));
  }
  const { diagnostics } = compilation;
  const advice = (message: string) =>
    message.includes('not on the search path') ? '; add its folder with --path' : '';
  const lines = diagnostics.map((each) =>
    escapeControls(formatDiagnostic(each) + (each.severity === 'error' ? advice(each.message) : '')),
  );
  if (lines.length > 0) console.error(lines.join('\n'));
  if (diagnostics.some(({ severity }) => severity === 'error')) process.exitCode = 1;
  return compilation;
}

function searchPath(given: readonly string[] = []): string[] {
  const folders = given.flatMap((list) => (statsOf(list) ? [list] : list.split(delimiter)));
  const missing = folders.find((folder) => !statsOf(folder)?.isDirectory());
  if (missing !== undefined) throw new OperatorError(`${missing} is not a folder; give --path a folder of MIB files`);
  return [...folders, ...usualFolders()];
}
