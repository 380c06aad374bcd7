import { formatOid } from '../../../sdk/smi/oid.js';
import { compileForCommand } from './compile.js';

export function list(file: string, options: { path?: string[] }): void {
  const nodes = compileForCommand(file, options.path).modules.flatMap((module) => module.nodes);
  if (nodes.length > 0) console.log(nodes.map(({ name, oid, kind }) => `${name} ${formatOid(oid)} ${kind}`).join('\n'));
}
