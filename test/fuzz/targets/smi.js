import { deepEqual, ok } from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MibCompiler } from '../../../sdk/mib/compiler.js';
import { definitionsOf } from '../../../sdk/mib/generate/definitions.js';
import { typedModule } from '../../../sdk/mib/generate/typed-module.js';
import { FOLDER } from '../confinement.js';
import { mutateText, tokensOf } from '../mutation/text.js';

const SAMPLE = readFileSync(new URL('../sample.mib', import.meta.url), 'utf8');
const WORDS = [
  ...new Set([...tokensOf(SAMPLE).filter((token) => /^[a-z]/i.test(token)), 'CHOICE', 'MIN', 'MAX', 'NULL']),
];
// Imports are looked for beside it, in a folder that does not exist.
const FILE = join(FOLDER, 'mibs', 'sample.mib');

/** The module that `agentxd mib types` would write must be nothing but the data that it was made from. */
function checkGeneratedCode(modules) {
  const definitions = definitionsOf(modules);
  const code = typedModule(definitions)
    .replace(/^export const mib =/m, 'return (')
    .replace(/ as const;\n$/, ');');
  deepEqual(Object.keys(new Function(code)()).sort(), definitions.entries.map(({ key }) => key).sort());
}

/** MIB modules, which the compiler may fault but must never throw at. */
export default {
  name: 'smi',
  round: 50,
  start() {
    const compiler = new MibCompiler();
    const intact = compiler.compileText(SAMPLE, FILE);
    deepEqual(intact.diagnostics, []);
    return {
      attempt(random) {
        const text = mutateText(random, SAMPLE, WORDS);
        const { modules, diagnostics, hasAllOids } = compiler.compileText(text, FILE);
        const lines = text.split(/\r\n?|\n/);
        for (const { file, line, column, message } of diagnostics) {
          ok(file !== FILE || (column >= 1 && column <= lines[line - 1]?.length + 1), `${line}:${column} is no place`);
          ok(!/undefined|\[object /.test(message), `a diagnostic is garbled: ${message}`);
        }
        for (const { name, oid } of modules.flatMap(({ nodes }) => nodes)) {
          ok(oid.length <= 128 && oid.every((subid) => subid === subid >>> 0), `${name} has no valid OID`);
        }
        const isAccepted = diagnostics.every(({ severity }) => severity !== 'error');
        ok(hasAllOids || !isAccepted, 'a name is lost without an error');
        checkGeneratedCode(modules);
        return isAccepted;
      },
      finish: () => deepEqual(compiler.compileText(SAMPLE, FILE), intact, 'a broken module has harmed the compiler'),
    };
  },
};
