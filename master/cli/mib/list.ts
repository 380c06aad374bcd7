import { formatOid } from '../../../sdk/smi/oid.js';
import { print } from '../print.js';
import { compileForCommand } from './compile.js';

export function list(file: string, options: { path?: string[] }): void {
  const { modules, hasAllOids } = compileForCommand(file, options.path);
  // An error in a syntax or an index takes nothing from this list.
  process.exitCode = hasAllOids ? 0 : 1;
  const nodes = modules.flatMap((module) => module.nodes);
  print(nodes.map(({ name, oid, kind }) => `${name} ${formatOid(oid)} ${kind}\n`).join(''));
}
