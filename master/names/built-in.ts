import type { MibIndexPart, MibSyntax } from '../../sdk/mib/model.js';
import { BUILT_IN_MODULES } from './built-in-modules.js';
import { KINDS } from './built-in-syntaxes.js';
import type { Definition } from './definition.js';

/** They belong to no module, and are the only names that Net-SNMP knows without MIBs. */
export const ROOTS: readonly Definition[] = ['ccitt', 'iso', 'joint-iso-ccitt'].map((name, arc) => ({
  module: '',
  name,
  oid: [arc],
}));

const CHILD = /([\w-]+)(?:=(\d+))?(?::(\w+))?(?:\[(.+?)\])?/g;

let byName: ReadonlyMap<string, Definition> | undefined;

/** Made on first use, so that a master whose configuration has only numbers does not hold them. */
export function builtInNames(): ReadonlyMap<string, Definition> {
  byName ??= define();
  return byName;
}

function define(): Map<string, Definition> {
  const names = new Map(ROOTS.map((root) => [root.name, root]));
  const named = (name: string) => names.get(name) as Definition;
  const indexes = new Map<string, string>();
  for (const [module, text] of Object.entries(BUILT_IN_MODULES)) {
    for (const [parent = '', children = ''] of text.split(';').map((family) => family.split('>'))) {
      let arc = 0;
      for (const [, name = '', number, kind = '', index] of children.matchAll(CHILD)) {
        arc = number ? Number(number) : arc + 1;
        names.set(name, { module, name, oid: [...named(parent.trim()).oid, arc], ...KINDS[kind] });
        if (index) indexes.set(name, index);
      }
    }
  }
  const indexPart = (written: string): MibIndexPart => {
    const { name, syntax } = named(written.replace('*', ''));
    return { name, syntax: syntax as MibSyntax, implied: written.startsWith('*') };
  };
  for (const [row, index] of indexes) names.set(row, { ...named(row), index: index.split(',').map(indexPart) });
  return names;
}
