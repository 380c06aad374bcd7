import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { configFromObject } from '../../master/config/from-object.js';
import { SCHEMA_FILE, schemaText } from '../../scripts/schema.mjs';
import { PACKAGE } from '../sdk/support/compiler.js';

const text = readFileSync(SCHEMA_FILE, 'utf8');
const schema = JSON.parse(text);
const validate = new Ajv({ allowUnionTypes: true }).compile(schema);

/** Each section of the schema, with a function that puts a value in its place in a configuration. */
function* sections(node, wrap) {
  if (node.$ref) {
    const steps = node.$ref.split('/').slice(1);
    yield* sections(
      steps.reduce((at, step) => at[step], schema),
      wrap,
    );
  }
  for (const choice of node.anyOf ?? []) if (choice.type !== 'array') yield* sections(choice, wrap);
  if (node.items) yield* sections(node.items, (value) => wrap([value]));
  if (node.additionalProperties) yield* sections(node.additionalProperties, (value) => wrap({ name: value }));
  if (!node.properties) return;
  const own = node.properties.bundled && { bundled: node.properties.bundled.const };
  yield { keys: Object.keys(node.properties), place: (value) => wrap({ ...own, ...value }) };
  for (const [key, inner] of Object.entries(node.properties))
    yield* sections(inner, (value) => wrap({ ...own, [key]: value }));
}

test('the file is what `npm run schema` writes', () => expect(text).toBe(schemaText()));

test('it has every key that the master reads, and no other', async () => {
  const all = [...sections(schema, (value) => value)];
  expect(all.length).toBeGreaterThan(50);
  for (const { keys, place } of all) {
    const probe = place({ zzzzzzzz: 1 });
    const { message } = await configFromObject(probe).catch((error) => error);
    const read = /zzzzzzzz: .*the keys here are (.*)/.exec(message)?.[1].split(', ');
    // A secret's two sources, and the two kinds of plugin entry, are sections of their own in the schema.
    const others = { env: 'file', file: 'env', directory: 'bundled' }[keys.join()] ?? [];
    expect(read?.sort(), JSON.stringify(probe)).toEqual(keys.concat(others).sort());
  }
});

test('the examples and the samples of the manual are valid, and a slip is not', () => {
  const named = (folder, pattern) =>
    readdirSync(join(PACKAGE, folder), { recursive: true })
      .filter((name) => pattern.test(name))
      .map((name) => readFileSync(join(PACKAGE, folder, name), 'utf8'));
  const samples = [
    ...['examples', 'packaging'].flatMap((folder) => named(folder, /agentxd\.yaml$/)),
    ...named('docs', /\.md$/).flatMap((page) => [...page.matchAll(/^```yaml\n(.*?)^```/gms)].map(([, code]) => code)),
  ];
  const configs = samples.map((sample) => parse(sample)).filter((each) => Object.keys(each)[0] in schema.properties);
  expect(configs.length).toBeGreaterThan(15);
  for (const config of configs) expect(validate({ listen: 161, ...config }), JSON.stringify(config)).toBe(true);
  expect(validate({ listen: 161, users: [{ name: 'a', auth: { protocol: 'sha255' } }] })).toBe(false);
});
