import type { Definitions } from './definitions.js';
import { comment, key, literal } from './literal.js';

export const FIRST_LINE = '// Written by `agentxd mib types`. Run that again instead of editing this file.\n';

/** Plain data with no imports, so a running plugin needs neither the MIB nor its compiler. */
export function typedModule({ modules, entries, descriptions }: Definitions): string {
  const members = entries.map(({ key: name, definition, description }) => {
    const head = `  ${key(name)}: `;
    return `${comment(description, '  ')}${head}${literal(definition, '  ', descriptions, head.length)},\n`;
  });
  const doc = comment(`The definitions of ${modules.join(', ')}.`, '');
  return `${FIRST_LINE}// biome-ignore-all format: generated\n\n${doc}export const mib = {\n${members.join('\n')}} as const;\n`;
}
