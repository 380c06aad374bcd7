import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SnmpType } from '../../../master/message/snmp-pdu.js';
import { field } from '../../support/naive-ber.js';
import { CIPHERS } from '../../support/naive-usm.js';
import { createV3Rig, ENGINE_ID, OPS, outcomeOf, SYS_NAME, userWith } from '../../support/v3-rig.js';
import { BASE, column, oid, toWire } from '../../support/varbinds.js';

const LONGEST = { name: 'n'.repeat(32), context: 'c'.repeat(32), engineId: '80'.repeat(32) };

test('a Response repeats the IDs and the context, and ignores reserved flags', async () => {
  const { login, serve } = await createV3Rig();
  await serve(BASE, { data: column(BASE, 1), region: { context: 'ups' } });
  const manager = login(OPS, { id: 2 ** 31 - 1, context: 'ups', flags: [0xff] });
  expect(await manager.exchange('Get', [`${BASE}.1`], { requestId: -5 })).toMatchObject({
    id: 2 ** 31 - 1,
    level: 'authPriv',
    reportable: false,
    contextEngineId: ENGINE_ID,
    context: 'ups',
    pdu: { type: SnmpType.Response, requestId: -5, varbinds: [{ name: oid(`${BASE}.1`), value: 1 }] },
  });
});

test.each(['8000000006', ''])('the context engine ID "%s" finds out the real one (RFC 5343)', async (digits) => {
  const { login } = await createV3Rig();
  const contextEngineId = Buffer.from(digits, 'hex');
  const reply = await login(OPS, { contextEngineId }).exchange('Get', ['1.3.6.1.6.3.10.2.1.1.0']);
  expect(reply).toMatchObject({ contextEngineId, pdu: { varbinds: [{ value: ENGINE_ID }] } });
});

test('a context exists while a subagent has it, or the configuration names it', async () => {
  const { login, serve, manager } = await createV3Rig({ users: [OPS, { name: 'a', read: 'all', context: 'named' }] });
  const contexts = async () => (await manager.walk('1.3.6.1.6.3.16.1.1')).map(([, , name]) => name);
  const ups = login(OPS, { context: 'ups' });
  expect([await ups.outcome(), await contexts()]).toEqual(['unknownContexts', ['', 'named']]);
  await serve(BASE, { region: { context: 'ups' } });
  expect([await ups.outcome(), await contexts()]).toEqual(['noError', ['', 'ups', 'named']]);
  expect(await login(OPS, { context: 'named' }).outcome()).toBe('noError');
});

test.each([undefined, ...CIPHERS])('a reply under %s fits msgMaxSize, and wastes little of it', async (cipher) => {
  const user = { ...userWith(LONGEST.name, 'sha512', cipher), read: 'all' };
  const { login, serve } = await createV3Rig({ users: [user], engineId: LONGEST.engineId, maxMessageSize: 1200 });
  await serve(BASE, { data: column(BASE, 100), region: { context: LONGEST.context } });
  const manager = login(user, { context: LONGEST.context });
  const names = column(BASE, 100).map(([name]) => name);
  const sizes = fc.integer({ min: 484, max: 1300 });
  await fc.assert(
    fc.asyncProperty(sizes, fc.maxSafeNat(), fc.nat(100), async (maxSize, id, count) => {
      Object.assign(manager.parts, { maxSize, id: id % 2 ** 31 });
      const limit = Math.min(maxSize, 1200);
      const fitting = (await manager.getBulk(0, 100, BASE)).varbinds.length;
      expect(manager.lastMessage.length).toBeLessThanOrEqual(limit);
      expect(manager.lastMessage.length).toBeGreaterThan(limit - 45);

      const { status } = await manager.send('Get', names.slice(0, count), { requestId: 1 }).reply();
      expect(manager.lastMessage.length).toBeLessThanOrEqual(limit);
      if (Math.abs(count - fitting) > 1) expect(status).toBe(count < fitting ? 'noError' : 'tooBig');
    }),
    { numRuns: 40 },
  );
});

test.each(['des', 'aes256'])('the largest datagram is reached and not passed under %s', async (cipher) => {
  const user = { ...userWith('ops', 'sha512', cipher), read: 'all' };
  const { login, serve } = await createV3Rig({ users: [user] });
  const data = column(BASE, 60).map(([name], i) => [name, 'OctetString', 'x'.repeat(65_310 + i)]);
  await serve(BASE, { data });
  const manager = login(user, { maxSize: 2 ** 31 - 1 });
  const sizes = [];
  for (const [name] of data) {
    if ((await manager.get(name)).status === 'noError') sizes.push(manager.lastMessage.length);
  }
  expect(sizes.length).toBeLessThan(60);
  expect(Math.max(...sizes)).toBeLessThanOrEqual(65_507);
  expect(Math.max(...sizes)).toBeGreaterThan(65_480);
});

test('an authentic request with any one bit changed gets no Response', async () => {
  const { login } = await createV3Rig();
  const manager = login(OPS);
  const message = manager.wrap({ type: SnmpType.Get, requestId: 1, varbinds: [toWire([SYS_NAME, 'Null'])] });
  for (let bit = 0; bit < 8 * message.length; bit++) {
    manager.sendBytes(Buffer.from(message.map((byte, i) => (i === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte))));
  }
  expect(new Set(manager.received.map(outcomeOf))).toEqual(
    new Set(['unknownEngineIDs', 'unknownUserNames', 'wrongDigests']),
  );
});

test('whatever an authentic message holds, nothing is thrown', async () => {
  const users = ['des', 'aes128'].map((cipher) => ({ ...userWith(cipher, 'md5', cipher), read: 'all' }));
  const { login } = await createV3Rig({ users });
  const managers = users.flatMap((user) => [login(user), login(user, { level: 'authNoPriv' })]);
  const bytes = fc.uint8Array({ maxLength: 40 });
  const parts = fc.record({
    data: fc.tuple(fc.constantFrom(4, 0x30), bytes).map(([tag, contents]) => field(tag, contents)),
    salt: fc.oneof(bytes, fc.constant(Buffer.alloc(8))),
  });
  fc.assert(
    fc.property(fc.constantFrom(...managers), parts, (manager, chosen) => {
      Object.assign(manager.parts, chosen);
      manager.send('Get', []);
    }),
    { numRuns: 500 },
  );
  expect(new Set(managers.flatMap(({ received }) => received.map(outcomeOf)))).toEqual(new Set(['decryptionErrors']));
});
