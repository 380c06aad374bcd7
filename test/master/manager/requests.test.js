import { once } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ManagerError, SnmpError } from '../../../master/index.js';
import { SnmpType } from '../../../master/message/snmp-pdu.js';
import { freePort } from '../../peers/process.js';
import { fromWire, integer } from '../../support/varbinds.js';
import { managerOf, scriptedAgent } from './scripted-peer.js';

const ONE = { oid: '1.3.1', type: 'Integer32', value: 1 };

test.each([
  [['Counter64', 2n ** 64n - 1n], 'Counter64', 2n ** 64n - 1n],
  [['OctetString', 'a\xff'], 'OctetString', Buffer.of(97, 255)],
  [['ObjectIdentifier', '1.3.6'], 'ObjectIdentifier', '1.3.6'],
  [['IpAddress', '\x01\x02\x03\x04'], 'IpAddress', '1.2.3.4'],
  [['IpAddress', '\x01'], 'OctetString', Buffer.of(1)],
  ...['Null', 'NoSuchObject', 'NoSuchInstance', 'EndOfMibView'].map((type) => [[type], type, null]),
])('%o is read as %s', async (sent, type, value) => {
  const { address } = await scriptedAgent(() => ({ varbinds: [['1.3.1', ...sent]] }));
  expect(await managerOf({ address }).get(['iso.3.1'])).toEqual([{ oid: '1.3.1', type, value }]);
});

test('each operation sends its PDU', async () => {
  const { address, requests } = await scriptedAgent(() => ({}));
  const manager = managerOf({ address });
  await manager.next(['.1.3.1']);
  await manager.bulk(['1.3.1', '1.3.2'], { nonRepeaters: 1, maxRepetitions: 7 });
  await manager.set([{ oid: '1.3.1', type: 'TruthValue', value: false }]);
  expect(requests.map(({ type, error, index, varbinds }) => [type, error, index, fromWire(varbinds[0])])).toEqual([
    [SnmpType.GetNext, 0, 0, ['1.3.1', 'Null']],
    [SnmpType.GetBulk, 1, 7, ['1.3.1', 'Null']],
    [SnmpType.Set, 0, 0, ['1.3.1', 'Integer', 2]],
  ]);
});

test.each([
  [2, '1.3.2'],
  [0, undefined],
  [3, undefined],
])('an error status with index %i blames %s', async (index, blame) => {
  const { address } = await scriptedAgent(() => ({ error: 17, index }));
  const error = await managerOf({ address })
    .set([ONE, { ...ONE, oid: '1.3.2' }])
    .catch((reason) => reason);
  expect(error).toBeInstanceOf(SnmpError);
  expect([error.status, error.blame]).toEqual(['notWritable', blame]);
});

test.each([{ error: 99 }, { varbinds: [] }, { varbinds: [integer('1.3.2')] }])(
  '%j is a protocol error',
  async (answer) => {
    const { address } = await scriptedAgent(() => answer);
    await expect(managerOf({ address }).get(['1.3.1'])).rejects.toMatchObject({
      name: 'ManagerError',
      code: 'protocol',
    });
  },
);

test('a retry repeats the request ID, and an answer with another is ignored', async () => {
  const { address, requests } = await scriptedAgent(({ requestId }, n) =>
    n === 0 ? { requestId: requestId - 1, varbinds: [integer('1.3.1', 9)] } : { varbinds: [integer('1.3.1')] },
  );
  expect(await managerOf({ address, timeout: 0.05, retries: 200 }).get(['1.3.1'])).toEqual([ONE]);
  expect(requests[1]).toEqual(requests[0]);
});

test('a timeout comes after the retries, and says what to check', async () => {
  const { address, requests } = await scriptedAgent(() => {});
  const error = await managerOf({ address, timeout: 0.02, retries: 2 })
    .get(['1.3.1'])
    .catch((reason) => reason);
  expect(error).toBeInstanceOf(ManagerError);
  expect([error.code, error.message]).toEqual([
    'timeout',
    `no answer from udp:${address} in 3 × 20 ms; check the address and port, the community, the version, and that no firewall is in between`,
  ]);
  await expect.poll(() => requests.length, { timeout: 10_000 }).toBe(3);
});

const CALLS = {
  get: (manager, options) => manager.get(['1.3.1'], options),
  next: (manager, options) => manager.next(['1.3.1'], options),
  bulk: (manager, options) => manager.bulk(['1.3.1'], options),
  walk: (manager, options) => manager.walk('1.3.1', options).next(),
  set: (manager, options) => manager.set([ONE], options),
  inform: (manager, options) => manager.inform('1.3.1', [], options),
};

test.each(Object.keys(CALLS))('a waiting %s ends with an abort or a close', async (name) => {
  const { address, socket } = await scriptedAgent(() => {});
  const manager = managerOf({ address, timeout: 3600 });
  const controller = new AbortController();
  const aborted = CALLS[name](manager, { signal: controller.signal });
  await once(socket, 'message');
  controller.abort('enough');
  await expect(aborted).rejects.toBe('enough');
  const closed = CALLS[name](manager);
  await once(socket, 'message');
  manager.close();
  await expect(closed).rejects.toMatchObject({ code: 'closed' });
  await expect(CALLS[name](manager)).rejects.toMatchObject({ code: 'closed' });
});

test('nothing is sent once the signal is aborted', async () => {
  const { address, requests } = await scriptedAgent(() => ({}));
  const manager = managerOf({ address });
  const options = { signal: AbortSignal.abort('late') };
  await expect(manager.trap('1.3.1', [], options)).rejects.toBe('late');
  await expect(manager.set([ONE], options)).rejects.toBe('late');
  await manager.get(['1.3.1']);
  expect(requests.map(({ type }) => type)).toEqual([SnmpType.Get]);
});

test('SNMPv1 sends no GetBulk and no inform', async () => {
  const manager = managerOf({ address: (await scriptedAgent(() => ({}))).address, version: 'v1' });
  for (const call of [CALLS.bulk, CALLS.inform])
    await expect(call(manager)).rejects.toMatchObject({ code: 'unsendable' });
});

test('a refused connection is unreachable', async () => {
  const address = `tcp:127.0.0.1:${await freePort('tcp')}`;
  await expect(managerOf({ address }).get(['1.3.1'])).rejects.toMatchObject({
    code: 'unreachable',
    message: `cannot send to ${address}: nothing listens there`,
  });
});

test('many calls at once may share a signal without a warning', async () => {
  const manager = managerOf({ address: (await scriptedAgent(() => ({}))).address });
  const { signal } = new AbortController();
  const warn = vi.spyOn(process, 'emitWarning');
  onTestFinished(() => warn.mockRestore());
  const names = Array.from({ length: 30 }, (_, i) => `1.3.${i}`);
  const answers = await Promise.all(names.map((name) => manager.get([name], { signal })));
  expect([answers.map(([{ oid }]) => oid), warn.mock.calls]).toEqual([names, []]);
});
