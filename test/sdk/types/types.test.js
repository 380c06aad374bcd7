import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { typeCheck } from '../support/compiler.js';

const CLEAN = { status: 0, output: '' };
const fixture = (name) => ({ [name]: readFileSync(new URL(name, import.meta.url), 'utf8') });

test.each([{}, { exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true }])(
  'right declarations compile with inferred types, given %j',
  (settings) => expect(typeCheck(fixture('accepted.ts'), settings)).toEqual(CLEAN),
);

test('no wrong declaration compiles', () => {
  expect(typeCheck(fixture('rejected.ts'))).toEqual(CLEAN);
});
