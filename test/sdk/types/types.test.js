import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PACKAGE, typeCheck } from '../support/compiler.js';

const CLEAN = { status: 0, output: '' };
const fixture = (name) => ({ [name]: readFileSync(new URL(name, import.meta.url), 'utf8') });

test.each([{}, { exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true }])(
  'right declarations compile with inferred types, given %j',
  (settings) => expect(typeCheck(fixture('accepted.ts'), settings)).toEqual(CLEAN),
);

test('no wrong declaration compiles', () => {
  expect(typeCheck(fixture('rejected.ts'))).toEqual(CLEAN);
});

test("the guide's samples compile", () => {
  const guide = readFileSync(`${PACKAGE}/docs/sdk.md`, 'utf8');
  const samples = [...guide.matchAll(/^```ts\n(.*?)^```$/gms)].map(([, code]) => code);
  const files = samples.map((code, i) => [
    i === 0 ? 'hello.ts' : `sample-${i}.ts`,
    code.includes('import ') ? code : `import { SnmpError } from 'agentxd/sdk';\n${code}`,
  ]);
  expect(samples.length).toBeGreaterThan(8);
  expect(typeCheck({ ...Object.fromEntries(files), ...fixture('guide-world.d.ts') })).toEqual(CLEAN);
});
