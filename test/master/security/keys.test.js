import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AUTH_PROTOCOLS, digestOf } from '../../../master/security/usm/auth-protocols.js';
import { changedKey, localise, localisedKey } from '../../../master/security/usm/keys.js';
import { PRIV_PROTOCOLS } from '../../../master/security/usm/priv-protocols.js';
import { CIPHERS, HASHES, keyChange, keysFor } from '../../support/naive-usm.js';
import { userWith } from '../../support/v3-rig.js';

const hex = (digits) => Buffer.from(digits, 'hex');
const named = (name) => [...AUTH_PROTOCOLS, ...PRIV_PROTOCOLS].find((protocol) => protocol.name === name);
const ENGINE = hex('000000000000000000000002');
const keyOf = (hash, password) => localisedKey(named(hash), Buffer.from(password), ENGINE);

test.each([
  ['md5', 'maplesyrup', '526f5eed9fcce26f8964c2930787d82b'],
  ['sha1', 'maplesyrup', '6695febc9288e36282235fc7151f128497b38f3f'],
  ['md5', 'newsyrup', '87021d7bd9d101ba05ea6e3bf9d9bd4a'],
  ['sha1', 'newsyrup', '78e2dcce79d59403b58c1bbaa5bff46391f1cd25'],
])('%s localises %s as in RFC 3414 A.3 and A.5', (hash, password, key) => {
  expect(keyOf(hash, password)).toEqual(hex(key));
});

test.each([
  ['md5', 16, '8805615141676cc9196174e742a32551'],
  ['sha1', 20, '9c1017f4fd483d2de8d5fadbf84392cb06457051'],
  ['sha1', 16, '7ef8d8a4c9cdb26b47591cd852ff88b5'],
])('%s changes a key of %i bytes as in RFC 3414 A.5', (hash, bytes, delta) => {
  const [old, wanted] = ['maplesyrup', 'newsyrup'].map((password) => keyOf(hash, password).subarray(0, bytes));
  expect(changedKey(named(hash), old, Buffer.concat([Buffer.alloc(bytes), hex(delta)]))).toEqual(wanted);
});

test('a key change gives the key that the manager wants, also when it is longer than the hash', () => {
  const key = fc.uint8Array({ minLength: 32, maxLength: 32 });
  fc.assert(
    fc.property(fc.constantFrom(...HASHES), fc.constantFrom(16, 24, 32), key, key, (hash, bytes, ...keys) => {
      const [old, wanted] = keys.map((each) => Buffer.from(each.subarray(0, bytes)));
      expect(changedKey(named(hash), old, keyChange(hash, old, wanted))).toEqual(wanted);
    }),
  );
});

test.each(HASHES)('%s gives each cipher its key, cut or extended', (hash) => {
  for (const cipher of CIPHERS) {
    const { auth, priv } = userWith('ops', hash, cipher, 'pässwörd');
    const keys = localise(
      { auth: { ...auth, protocol: named(hash) }, priv: { ...priv, protocol: named(cipher) } },
      ENGINE,
    );
    const expected = keysFor({ auth, priv }, ENGINE);
    expect([keys.auth.key, keys.priv.key], cipher).toEqual([expected.auth.key, expected.priv.key]);
  }
});

test('the digests have the sizes of RFC 3414 and RFC 7860', () => {
  const sizes = HASHES.map((hash) => digestOf(named(hash), hex('00'), hex('00')).length);
  expect(sizes).toEqual([12, 12, 16, 24, 32, 48]);
});
