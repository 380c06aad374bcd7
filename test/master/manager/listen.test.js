import { expect, test } from 'vitest';
import { listen } from '../../../master/index.js';
import { SnmpType } from '../../../master/message/snmp-pdu.js';
import { PATIENTLY } from '../../peers/patience.js';
import { communityMessage } from '../../support/naive-ber.js';
import { collect, managerOf, OPS, receiverOf, udpPeer } from './scripted-peer.js';

const PUBLIC = { communities: ['public'] };
const ENGINE = '0x80007ed90501';

test.each([
  ['an unknown community', { community: 'other' }, 'unknown community'],
  ['an unknown user', { user: { name: 'other' } }, 'there is no user "other" for the engine of this trap'],
  ['a user without its keys', { user: { name: 'ops' } }, 'user "ops" must use authPriv'],
  ['a user without privacy', { user: { ...OPS, priv: undefined } }, 'user "ops" must use authPriv'],
  [
    'a wrong password',
    { user: { ...OPS, auth: { ...OPS.auth, password: 'something else' } } },
    'user "ops" has the wrong authentication password, or perhaps protocol; it uses sha256',
  ],
])('a trap from %s is refused with a warning', async (_, sender, cause) => {
  const { address, warnings, next } = await receiverOf({ ...PUBLIC, users: [OPS] });
  await managerOf({ address, ...sender }).trap('1.3.1');
  await managerOf({ address, user: OPS }).trap('1.3.2');
  expect((await next()).oid).toBe('1.3.2');
  expect(warnings).toEqual([`refused a request from 127.0.0.1: ${cause}`]);
});

test('an inform below its user’s level is refused, and so is a request', async () => {
  const { address } = await receiverOf({ users: [OPS] });
  await expect(managerOf({ address, user: { name: 'ops' } }).inform('1.3.1')).rejects.toMatchObject({
    code: 'refused',
  });
  await expect(managerOf({ address, user: OPS }).get(['1.3.1'])).rejects.toMatchObject({ code: 'refused' });
});

test('a trap without sysUpTime.0 and snmpTrapOID.0 is refused', async () => {
  const { address, warnings } = await receiverOf(PUBLIC);
  const { socket } = await udpPeer(() => []);
  const trap = communityMessage(1, 'public', { type: SnmpType.Trap, requestId: 1, varbinds: [] });
  socket.send(trap, Number(address.split(':')[2]), '127.0.0.1');
  await expect.poll(() => warnings, PATIENTLY).toEqual([expect.stringContaining('does not begin with sysUpTime.0')]);
});

test('an inform that finds the queue full is not acknowledged, and one that was survives the close', async () => {
  const { address, receiver } = await receiverOf({ ...PUBLIC, queue: 1 });
  await managerOf({ address }).inform('1.3.1');
  await expect(managerOf({ address, timeout: 0.2 }).inform('1.3.2')).rejects.toMatchObject({ code: 'timeout' });
  await expect.poll(() => receiver.dropped, PATIENTLY).toBe(1);
  await receiver.close();
  expect((await collect(receiver)).map(({ oid }) => oid)).toEqual(['1.3.1']);
});

test('an abort throws from the iterator, and leaving a loop frees the port', async () => {
  const controller = new AbortController();
  const { address, next } = await receiverOf({ ...PUBLIC, signal: controller.signal });
  await expect(listen({ ...PUBLIC, address })).rejects.toMatchObject({ code: 'unavailable' });
  const waiting = next();
  controller.abort('enough');
  await expect(waiting).rejects.toBe('enough');
  const second = await listen({ ...PUBLIC, address });
  await managerOf({ address }).trap('1.3.1');
  for await (const _ of second) break;
  await (await listen({ ...PUBLIC, address })).close();
});

test('informs go on after the receiver starts again with its engine ID', async () => {
  const { address, receiver } = await receiverOf({ users: [OPS], engineId: ENGINE });
  const manager = managerOf({ address, user: OPS, context: 'ups' });
  await manager.inform('1.3.1');
  await receiver.close();
  const { next } = await receiverOf({ address, users: [OPS], engineId: ENGINE });
  await manager.inform('1.3.2', [], { upTime: 7 });
  expect(await next()).toMatchObject({ kind: 'inform', oid: '1.3.2', upTime: 7, engineId: ENGINE, context: 'ups' });
});
