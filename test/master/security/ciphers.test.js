import { createCipheriv, createHmac } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AesCfb } from '../../../master/security/usm/aes-cfb.js';
import { AUTH_PROTOCOLS } from '../../../master/security/usm/auth-protocols.js';
import { Hmac } from '../../../master/security/usm/hmac.js';

const bytes = (length) => fc.uint8Array({ minLength: length, maxLength: length });
/** Around the ends of blocks, and of what counts as short. */
const text = fc.oneof(fc.nat(70), fc.constantFrom(511, 512, 513, 1499, 1500, 1501, 3000)).chain(bytes);
const RUNS = { numRuns: 25 };

test.each(AUTH_PROTOCOLS)("one $name Hmac agrees with Node's on a series of messages", ({ hash, keyBytes }) => {
  const property = fc.property(fc.constantFrom(1, keyBytes, 129).chain(bytes), fc.array(text), (key, messages) => {
    const hmac = new Hmac(hash, keyBytes, key);
    const expected = messages.map((message) => createHmac(hash, key).update(message).digest('hex'));
    expect(messages.map((message) => hmac.of(message, keyBytes).toString('hex'))).toEqual(expected);
  });
  fc.assert(property, RUNS);
});

test.each([16, 24, 32])("one AesCfb with a key of %i bytes agrees with Node's on a series of messages", (size) => {
  const property = fc.property(bytes(size), fc.array(fc.tuple(bytes(16), text)), (key, messages) => {
    const cipher = new AesCfb(key);
    for (const [vector, plain] of messages) {
      const expected = createCipheriv(`aes-${8 * size}-cfb`, key, vector).update(plain);
      expect(cipher.encrypt(vector, plain).toString('hex')).toBe(expected.toString('hex'));
      expect(cipher.decrypt(vector, expected).toString('hex')).toBe(Buffer.from(plain).toString('hex'));
    }
  });
  fc.assert(property, RUNS);
});
