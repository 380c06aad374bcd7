import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { PACKAGE } from './sdk/support/compiler.js';

const { dependencies } = JSON.parse(readFileSync(join(PACKAGE, 'package.json'), 'utf8'));
const IMPORT = /^(?:import|export)( type)? (?:[\w\s,{}*$]+ from )?'([^']+)';$|\bimport\('([^']+)'\)/gm;

/** By top folder: whether a file may import a package, or a path from the package's root. */
const MAY_IMPORT = {
  sdk: ({ path }) => path?.startsWith('sdk/'),
  master: ({ name, path, isType }) =>
    name in dependencies || /^(master|sdk)\//.test(path) || (isType && /^subagents\/\w+\/options\.js$/.test(path)),
  subagents: ({ path }, file) => path === 'sdk/index.js' || path?.startsWith(`subagents/${file.split('/')[1]}/`),
  examples: ({ name, path }) => /^agentxd(\/sdk(\/testing)?)?$/.test(name) || path?.startsWith('examples/'),
};

function importsOf(file, text) {
  return [...text.matchAll(IMPORT)].map(([, type, fixed, dynamic]) => {
    const name = fixed ?? dynamic;
    return { name, isType: type !== undefined, path: name.startsWith('.') ? join(dirname(file), name) : undefined };
  });
}

function breaches(file, text) {
  const mayImport = MAY_IMPORT[file.split('/')[0]];
  return importsOf(file, text).flatMap((each) =>
    each.name.startsWith('node:') || mayImport(each, file) ? [] : `${file} imports ${each.name}`,
  );
}

/** Without its template literals, which hold the imports of generated code. */
const codeOf = (file) => readFileSync(join(PACKAGE, file), 'utf8').replace(/`(\/\/|import) .*?`;$/gms, '');

function sourcesIn(folder) {
  return readdirSync(join(PACKAGE, folder), { recursive: true })
    .filter((name) => /\.m?[jt]s$/.test(name))
    .map((name) => relative(PACKAGE, join(PACKAGE, folder, name)));
}

test.each(Object.keys(MAY_IMPORT))('%s/ imports only what lies below it', (folder) => {
  const files = sourcesIn(folder);
  expect(files.flatMap((file) => importsOf(file, codeOf(file))).length).toBeGreaterThan(8);
  expect(files.flatMap((file) => breaches(file, codeOf(file)))).toEqual([]);
});

test.each([
  ['sdk/smi/a.ts', "import type {\n  Config,\n} from '../../master/config/model.js';"],
  ['sdk/a.ts', "const { parse } = await import('yaml');"],
  ['master/a.ts', "import host from '../subagents/host/index.js';"],
  ['master/a.ts', "import 'vitest';"],
  ['subagents/ip/a.ts', "export { parseOid } from '../../sdk/smi/oid.js';"],
  ['subagents/ip/a.ts', "import { x } from '../host/index.js';"],
  ['examples/a.ts', "import { connect } from '../sdk/index.js';"],
])('a breach in %s is noticed: %j', (file, text) => expect(breaches(file, text)).toHaveLength(1));
