import { expect, test } from 'vitest';
import { createManager, listen } from '../../../master/index.js';
import { readAddress } from '../../../master/manager/address-argument.js';
import { managerOf, OPS, scriptedAgent } from './scripted-peer.js';

const address = '127.0.0.1:1';
const withAuth = (auth) => ({ user: { name: 'ops', auth } });

test.each([
  [{}, 'options: give either "community" or "user"'],
  [{ community: 'secret', user: OPS }, 'options: give either "community" or "user"'],
  [{ community: 12_345 }, 'community: expected a string'],
  [{ community: 'secret', version: 'v3' }, 'version: v3 takes a "user", not a "community"'],
  [{ community: 'secret', version: 2 }, 'version: choose from v1, v2c, v3'],
  [{ community: 'secret', context: 'ups' }, 'context: only v3 has it, and the version is v2c'],
  [{ community: 'secret', timeout: 5000 }, 'timeout: expected seconds, from 0.01 to 3600'],
  [{ community: 'secret', retries: -1 }, 'retries: expected a whole number from 0 to 2147483647'],
  [{ user: { ...OPS, auth: undefined } }, 'user: SNMPv3 has no privacy without authentication; add "auth"'],
  [withAuth({ protocol: 'md5', password: 'secret' }), 'user.auth.password: expected 8 to 1024 bytes'],
  [withAuth({ protocol: 'md5', key: 'secret' }), 'user.auth.key: expected bytes, as pairs of hex digits'],
  [withAuth({ protocol: 'md5', key: '0x0102' }), 'user.auth.key: expected 16 bytes'],
  [withAuth({ protocol: 'secret' }), 'user.auth.protocol: choose from md5, sha1, sha224, sha256, sha384, sha512'],
])('createManager refuses %j', (options, message) => {
  expect(() => createManager({ address, ...options })).toThrow(new TypeError(message));
});

test.each([
  [{}, 'options: give "communities" or "users" to receive from'],
  [{ communities: 'secret' }, 'communities: expected an array, got a value of type string'],
  [{ users: [OPS, OPS] }, 'users[1]: an earlier user has the same name'],
  [{ users: [OPS], address: [] }, 'address: give at least one'],
])('listen refuses %j', async (options, message) => {
  await expect(listen({ address, ...options })).rejects.toEqual(new TypeError(message));
});

test.each([
  ['get', ['1.3.1'], 'oids: expected an array, got a value of type string'],
  ['get', [['1.3', 'x']], 'oids[1]: no OID is named "x"; write the OID in numbers'],
  ['get', [['1.3'], { timeout: 1 }], 'options: there is no "timeout"; choose from signal'],
  ['next', [['1.3'], { signal: true }], 'signal: expected an AbortSignal'],
  ['set', [[{ oid: '1.3', type: 'Gauge32', value: 2 ** 32 }]], 'instances[0]: the value is too large for a Gauge32'],
  [
    'set',
    [[{ oid: '1.3', type: 'Integer32', value: 'secret' }]],
    'instances[0]: expected an integer, got a value of type string',
  ],
])('%s refuses %j', async (method, given, message) => {
  const manager = managerOf({ address: (await scriptedAgent(() => ({}))).address });
  await expect(manager[method](...given)).rejects.toEqual(new TypeError(message));
});

test.each([
  ['ups', 'send to', { transport: 'udp', host: 'ups', port: 161 }],
  ['TCP:ups:1161', 'send to', { transport: 'tcp', host: 'ups', port: 1161 }],
  ['udp6:7', 'send to', { transport: 'udp6', host: '::1', port: 7 }],
  ['7', 'listen on', { transport: 'udp', host: '0.0.0.0', port: 7 }],
])('the address %s to %s is read as in the configuration', (text, purpose, endpoint) => {
  expect(readAddress(text, 161, purpose)).toEqual(endpoint);
});

test('a wrong address is not shown, since it may be a misplaced secret', () => {
  expect(() => readAddress('s3cret:99999', 161, 'send to')).toThrow(
    new TypeError('address: write a port from 1 to 65535'),
  );
});
