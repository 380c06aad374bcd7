import type { Definitions } from '../../../sdk/mib/generate/definitions.js';
import { literal, member, quote } from '../../../sdk/mib/generate/literal.js';
import { sampleAddress, sampleValue } from '../../../sdk/mib/generate/sample-value.js';
import { addressPairs } from '../../../sdk/objects/address-pairs.js';
import type { MibScalar, MibTable } from '../../../sdk/objects/mib-declaration.js';
import type { ColumnDeclaration } from '../../../sdk/objects/table-declaration.js';

export interface PluginSources {
  readonly plugin: string;
  readonly test: string;
}

/** The master takes no file that starts with `_` for a plugin. */
export const typesName = (name: string) => `_${name}-mib`;

export function plainPlugin(name: string): PluginSources {
  const head = `
// 32473 is the enterprise number for examples (RFC 5612). Put your own in its place.
const ROOT = '1.3.6.1.4.1.32473.100';
`;
  const body = `    let greeting = 'Hello';
    agent.scalar(\`\${ROOT}.1\`, {
      type: 'DisplayString',
      get: () => greeting,
      set: (value) => (greeting = value),
    });

    agent.table(\`\${ROOT}.2\`, {
      index: [{ name: 'id', type: 'Integer32' }],
      columns: { label: { id: 2, type: 'DisplayString' } },
      rows: () => [{ id: 1, label: 'first' }],
    });
`;
  const check = `assert.equal(await agent.get('1.3.6.1.4.1.32473.100.1.0'), 'Hello');`;
  return { plugin: plugin(name, head, body), test: test(name, '', check) };
}

/** Undefined if there is nothing to serve. */
export function mibPlugin(name: string, { entries }: Definitions): PluginSources | undefined {
  const isFree = overlapGuard();
  const objects = entries.flatMap(({ key, definition }) =>
    typeof definition === 'string' || definition.kind === 'notification'
      ? []
      : [{ code: member('mib', key), definition }],
  );
  const [first] = objects;
  if (!first) return undefined;
  const calls = objects.map(({ code, definition }) => {
    if (!isFree(definition.oid)) return `    // ${code} overlaps an object above.\n`;
    return definition.kind === 'scalar' ? scalarCall(code, definition) : tableCall(code, definition);
  });
  const head = `import { mib } from './${typesName(name)}.js';\n`;
  const check = `assert.notDeepEqual(await agent.walk(${first.code}.oid), {});`;
  const body = `    // These are sample values. Put real ones in their place, and delete what you do not serve.\n${calls.join('')}`;
  return { plugin: plugin(name, head, body), test: test(name, head, check) };
}

/** Sloppy MIBs put one object at or below another, and only one of them can be served. */
function overlapGuard(): (oid: string) => boolean {
  const [served, above] = [new Set<string>(), new Set<string>()];
  return (oid) => {
    const path = oid.split('.').map((_, i, arcs) => arcs.slice(0, i + 1).join('.'));
    if (above.has(oid) || path.some((each) => served.has(each))) return false;
    served.add(oid);
    for (const each of path) above.add(each);
    return true;
  };
}

function scalarCall(code: string, scalar: MibScalar): string {
  const note = scalar.writable ? ' // writable, once it has `set`' : '';
  return `    agent.scalar(${code}, { get: () => ${literal(scalar.default ?? sampleValue(scalar))} });${note}\n`;
}

function tableCall(code: string, table: MibTable): string {
  const { index, columns } = table;
  const fields = new Map(index.map((part) => [part.name, sampleValue(part)]));
  for (const [name, column] of Object.entries(columns)) {
    if (!fields.has(name)) fields.set(name, column.default ?? sampleValue(column));
  }
  const field = (name: string) => index.find((part) => part.name === name) ?? (columns[name] as ColumnDeclaration);
  for (const { type, address } of addressPairs(table)) {
    const sample = sampleAddress(field(type), field(address), fields.get(type));
    fields.set(type, sample.type).set(address, sample.address);
  }
  const all = Object.values(columns);
  const writers = all.some(({ type }) => type === 'RowStatus') ? '`set`, `create` and `destroy`' : '`set`';
  const note = all.some(({ writable }) => writable) ? `      // Writable, once it has ${writers}.\n` : '';
  const rows = literal([Object.fromEntries(fields)], '      ', undefined, '      rows: () => '.length);
  return `    agent.table(${code}, {\n${note}      rows: () => ${rows},\n    });\n`;
}

const plugin = (name: string, head: string, body: string) => `import { defineSubagent } from 'agentxd/sdk';
${head}
export default defineSubagent({
  name: ${quote(name)},
  setup(agent) {
${body}  },
});
`;

const test = (name: string, head: string, check: string) => `// agentxd test ${name}.test.ts
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { testSubagent } from 'agentxd/sdk/testing';
${head}import subagent from './${name}.js';

test('${name} answers, and Get, GetNext and GetBulk agree', async (t) => {
  const agent = await testSubagent(subagent);
  t.after(() => agent.close());

  ${check}
  await agent.checkConformance();
});
`;
