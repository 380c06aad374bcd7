import { expect, test } from 'vitest';
import { MAX_REQUEST_BYTES } from '../../../master/control/protocol.js';
import { Random } from '../random.js';
import { mutateData } from './data.js';

test('a text can grow past the limit of a request, but not far', () => {
  const text = 'x'.repeat(MAX_REQUEST_BYTES / 8);
  const lengths = Array.from({ length: 50 }, (_, seed) => String(mutateData(new Random(seed), text, ['oid'])).length);
  expect(Math.max(...lengths)).toBeGreaterThan(MAX_REQUEST_BYTES);
  expect(Math.max(...lengths)).toBeLessThan(2 * MAX_REQUEST_BYTES);
});
